/** Receivers that work on a link's learned model. */
package org.luxrig.internal.detect;
