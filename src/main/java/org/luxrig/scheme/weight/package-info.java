/** Constant-weight codes and their decoders (Ülkar 2020, chapter 2), and minimum-energy codes. */
package org.luxrig.scheme.weight;
