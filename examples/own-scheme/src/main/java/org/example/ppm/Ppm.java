package org.example.ppm;

import java.util.List;
import org.luxrig.scheme.Codebook;
import org.luxrig.scheme.LinkModel;
import org.luxrig.scheme.MaximumLikelihood;
import org.luxrig.scheme.Messages;
import org.luxrig.scheme.Receiver;
import org.luxrig.scheme.Scheme;

/** Pulse position modulation: a frame's bits say which one of its chips is lit. */
record Ppm(int bitsPerFrame) implements Scheme {
  @Override
  public String spec() {
    return "ppm:k=" + bitsPerFrame;
  }

  @Override
  public int chipsPerFrame() {
    return 1 << bitsPerFrame;
  }

  @Override
  public float[] encode(byte[] bits) {
    int[] messages = Messages.of(bits, bitsPerFrame);
    float[] chips = new float[messages.length * chipsPerFrame()];
    for (int frame = 0; frame < messages.length; frame++) {
      chips[frame * chipsPerFrame() + messages[frame]] = 1;
    }
    return chips;
  }

  @Override
  public int guardChips(int channelMemory) {
    return channelMemory;
  }

  @Override
  public List<String> receivers() {
    return List.of("ml");
  }

  @Override
  public Receiver receiver(String name, LinkModel link) {
    return MaximumLikelihood.of(Codebook.of(this).orElseThrow(), bitsPerFrame, link);
  }
}
