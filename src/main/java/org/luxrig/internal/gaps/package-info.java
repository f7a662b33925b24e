/** Finds where a capture lost or repeated samples, by the chips in it that are known. */
package org.luxrig.internal.gaps;
