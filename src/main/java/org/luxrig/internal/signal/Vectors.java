package org.luxrig.internal.signal;

import java.nio.ByteBuffer;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import org.luxrig.signal.Fir;
import org.luxrig.signal.Span;

/** Builds, joins and sums arrays of samples and of bits. */
public final class Vectors {
  private Vectors() {}

  /** The samples of several items, one after the other. */
  public static <T> float[] join(List<T> items, Function<T, float[]> samples) {
    List<float[]> parts = items.stream().map(samples).toList();
    FloatBuffer all = FloatBuffer.allocate(parts.stream().mapToInt(part -> part.length).sum());
    parts.forEach(all::put);
    return all.array();
  }

  public static double[] toDoubles(float[] values) {
    double[] doubles = new double[values.length];
    for (int n = 0; n < values.length; n++) {
      doubles[n] = values[n];
    }
    return doubles;
  }

  /** The product of two arrays, element by element. */
  public static float[] product(float[] a, float[] b) {
    float[] result = new float[a.length];
    for (int n = 0; n < result.length; n++) {
      result[n] = a[n] * b[n];
    }
    return result;
  }

  /** The sum of the squares. */
  public static double energy(float[] values) {
    double sum = 0;
    for (float value : values) {
      sum += value * value;
    }
    return sum;
  }

  /** The energy of a response's taps from one lag to another, both included. */
  public static double energy(Fir response, int from, int to) {
    return IntStream.rangeClosed(from, to).mapToDouble(lag -> Math.pow(response.at(lag), 2)).sum();
  }

  /**
   * The values of a function at 0, 1, ... {@code length - 1}. Inner loops should fill their own
   * arrays.
   */
  public static float[] of(int length, IntToDoubleFunction value) {
    float[] values = new float[length];
    for (int n = 0; n < length; n++) {
      values[n] = (float) value.applyAsDouble(n);
    }
    return values;
  }

  /** The bits of several frames of one length, one after the other. */
  public static byte[] joinBits(int frames, int bitsEach, IntFunction<byte[]> frame) {
    ByteBuffer bits = ByteBuffer.allocate(frames * bitsEach);
    IntStream.range(0, frames).mapToObj(frame).forEach(bits::put);
    return bits.array();
  }

  /** The inner product of two responses. */
  public static double dot(Fir a, Fir b) {
    return IntStream.rangeClosed(b.firstLag(), b.lastLag())
        .mapToDouble(lag -> a.at(lag) * b.at(lag))
        .sum();
  }

  /** The runs of set bits. */
  public static List<Span> runs(BitSet bits) {
    List<Span> runs = new ArrayList<>();
    for (int from = bits.nextSetBit(0);
        from >= 0;
        from = bits.nextSetBit(bits.nextClearBit(from))) {
      runs.add(new Span(from, bits.nextClearBit(from)));
    }
    return runs;
  }

  public static int crc32(byte[] bytes, int first, int count) {
    CRC32 crc = new CRC32();
    crc.update(bytes, first, count);
    return (int) crc.getValue();
  }
}
