package org.luxrig.rig.pi;

/** The write command register of the MCP4921 and MCP4822, with LDAC tied low. */
final class DacModel implements ChipModel {
  private final boolean dual;
  private final double[] outputs = new double[2];
  private final boolean[] register = new boolean[16];
  private int clocks;

  DacModel(boolean dual) {
    this.dual = dual;
  }

  /** As a part of the reference. */
  double output(int channel) {
    return outputs[channel];
  }

  @Override
  public void select() {
    clocks = 0;
  }

  @Override
  public boolean clock(boolean in) {
    if (clocks < register.length) {
      register[clocks++] = in;
    }
    return true;
  }

  @Override
  public void deselect() {
    boolean channelB = register[0];
    if (clocks < register.length || (channelB && !dual)) {
      return;
    }
    double part = 0;
    for (int bit = 15; bit >= 4; bit--) {
      part = (part + (register[bit] ? 1 : 0)) / 2;
    }
    boolean unityGain = register[2];
    boolean active = register[3];
    outputs[channelB ? 1 : 0] = active ? part * (unityGain ? 1 : 2) : 0;
  }
}
