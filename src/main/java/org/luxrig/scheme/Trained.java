package org.luxrig.scheme;

/**
 * The result of training.
 *
 * @param frames how many frames gradient descent ran on, simulated ones too
 * @param descentSeconds how long that took
 * @param ebN0Db the Eb/N0 of those frames
 */
public record Trained(LearnedScheme scheme, long frames, double descentSeconds, double ebN0Db) {}
