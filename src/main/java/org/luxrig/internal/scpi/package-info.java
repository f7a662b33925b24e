/** The rig of a waveform generator and an oscilloscope, which are driven by SCPI commands. */
package org.luxrig.internal.scpi;
