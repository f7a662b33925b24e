/** Fits a trained receiver to a new room, from frames sent over it. */
package org.luxrig.adapt;
