/** DL4J networks, with fused kernels that train and run them over the bundled OpenBLAS. */
package org.luxrig.neural;
