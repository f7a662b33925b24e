package org.luxrig.calibration;

import org.luxrig.signal.Estimate;

/**
 * Noise variance as a straight line in the light level, in the receiver's units squared.
 *
 * @param dark the variance with the transmitter held at its lowest value
 * @param bright the variance with it held at its highest
 * @param zeta the thesis' ζ: shot noise against dark noise
 * @param levels light levels from 0 (dark) to 1 (bright), at which the residual was also binned
 * @param variances the variance of the residual in those bins
 */
public record Noise(
    Estimate dark, Estimate bright, Estimate zeta, double[] levels, double[] variances) {}
