/** Codes that survive molecules overtaking each other (Shih, Lee, Yeh and Chen 2013). */
package org.luxrig.scheme.isifree;
