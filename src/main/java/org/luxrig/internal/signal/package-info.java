/** Small operations on sampled signals that several packages share. */
package org.luxrig.internal.signal;
