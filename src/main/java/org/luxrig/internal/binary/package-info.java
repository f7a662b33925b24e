/**
 * Parses the binary files that instruments save, raw samples, and the ZIP archives that hold
 * samples or sheets. {@code format.SampleFormats} turns the traces into series.
 */
package org.luxrig.internal.binary;
