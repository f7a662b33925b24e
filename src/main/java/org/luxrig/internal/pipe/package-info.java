/** Serves an open rig and a calibration's model to another program, over two streams. */
package org.luxrig.internal.pipe;
