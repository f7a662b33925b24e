package org.luxrig.scheme.vlcnet;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.luxrig.neural.Classifier;
import org.luxrig.neural.Network;
import org.luxrig.signal.Span;
import org.luxrig.signal.Workers;

/** Training examples: windows of samples, each with the message that was sent. */
record Examples(float[][] windows, int[] messages) {
  static Examples join(List<Examples> parts) {
    return new Examples(
        parts.stream().flatMap(part -> Arrays.stream(part.windows)).toArray(float[][]::new),
        parts.stream().flatMapToInt(part -> Arrays.stream(part.messages)).toArray());
  }

  int count() {
    return messages.length;
  }

  Examples part(Span span) {
    return new Examples(
        Arrays.copyOfRange(windows, span.from(), span.to()),
        Arrays.copyOfRange(messages, span.from(), span.to()));
  }

  /** The mean cross-entropy of a network on these examples. */
  double loss(Network network, Workers workers) {
    Classifier classifier = Classifier.of(network);
    List<Span> parts = new Span(0, count()).split(Math.min(count(), 16));
    double[] sums = new double[parts.size()];
    workers.forEach(
        parts.size(),
        i -> {
          Examples part = part(parts.get(i));
          sums[i] = classifier.loss(part.windows, part.messages) * part.count();
        });
    return StatUtils.sum(sums) / count();
  }

  int errors(Classifier classifier) {
    int[] decided = classifier.classify(windows);
    return (int) IntStream.range(0, count()).filter(i -> decided[i] != messages[i]).count();
  }
}
