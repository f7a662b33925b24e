/**
 * Follows a link that changes: it finds missing samples and dips of the light in a burst, and
 * tracks the response from pilots and decisions.
 */
package org.luxrig.internal.track;
