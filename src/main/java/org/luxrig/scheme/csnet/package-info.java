/** Neural decoders for constrained sequence codes (Cao, Li and Fair 2019). */
package org.luxrig.scheme.csnet;
