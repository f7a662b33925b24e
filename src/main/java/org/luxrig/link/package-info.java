/** Carries chips to a receiver: bursts, synchronisation, probes and generator waveforms. */
package org.luxrig.link;
