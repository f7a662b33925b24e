/** Error-correcting codes and their decoders, independent of any channel. */
package org.luxrig.code.fec;
