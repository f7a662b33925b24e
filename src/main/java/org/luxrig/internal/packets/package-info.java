/**
 * Carries files in packets with checksums: by selective repeat over a rig, or once in a waveform
 * for a generator.
 */
package org.luxrig.internal.packets;
