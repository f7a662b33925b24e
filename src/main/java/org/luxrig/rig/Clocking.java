package org.luxrig.rig;

/** A rig's sample rate, and how many samples it holds each chip for. */
public record Clocking(double sampleRateHz, double samplesPerChip) {
  public double symbolRateHz() {
    return sampleRateHz / samplesPerChip;
  }
}
