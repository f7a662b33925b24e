/** Follows a link that changes: it finds dips of the light, and tracks the response. */
package org.luxrig.internal.track;
