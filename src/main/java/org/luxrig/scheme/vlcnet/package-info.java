/** VLCnet: learned, flicker-limited codewords with a neural receiver (Ülkar 2020, chapter 3). */
package org.luxrig.scheme.vlcnet;
