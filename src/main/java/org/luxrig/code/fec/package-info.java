/** Error-correcting codes and their decoders, which know nothing of light. */
package org.luxrig.code.fec;
