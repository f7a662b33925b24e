package org.luxrig.code.fec;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.luxrig.code.Beliefs;
import org.luxrig.internal.signal.Vectors;

/** Error-correcting codes, one after the other, for frames of a fixed length. */
public final class Coding {
  /** The name of no code. */
  public static final String NONE = "none";

  private static final Pattern ACROSS_FRAMES =
      Pattern.compile("(.+)\\+interleave-frames-(\\d{1,6})");
  private static final int MOST_FRAMES = 256;

  private final String name;
  private final int interleavedFrames;
  private final int dataBits;
  private final List<Stage> stages = new ArrayList<>();

  private Coding(String name, int dataBits) {
    this.name = name;
    this.dataBits = dataBits;
    Matcher across = ACROSS_FRAMES.matcher(name);
    interleavedFrames = across.matches() ? Integer.parseInt(across.group(2)) : 1;
    for (CodeName code : codes(name)) {
      stages.add(
          code.build().apply(codedBits(), stages.isEmpty() ? null : stages.get(stages.size() - 1)));
    }
  }

  /**
   * Builds a coding such as {@code rs-15-11+interleave+cc-1/3}, whose outer code comes first.
   *
   * @throws IllegalArgumentException with what is valid, if the name is not
   */
  public static Coding of(String name, int dataBits) {
    return new Coding(name, dataBits);
  }

  /** The codes within one frame. */
  private static List<CodeName> codes(String name) {
    Matcher across = ACROSS_FRAMES.matcher(name);
    int frames = across.matches() ? Integer.parseInt(across.group(2)) : 1;
    String within = across.matches() ? across.group(1) : name;
    if (within.contains("interleave-frames")
        || (across.matches() && within.equals(NONE))
        || frames < 1
        || frames > MOST_FRAMES) {
      throw new IllegalArgumentException(
          "interleave-frames-N comes last, behind a code, with an N from 1 to "
              + MOST_FRAMES
              + ", as in rs-15-11+interleave-frames-15");
    }
    return CodeName.parse(within);
  }

  /** The data bits that fill a coding's outer code exactly, or 0 if it has none. */
  public static int usualBits(String name) {
    List<CodeName> codes = codes(name);
    return codes.isEmpty()
        ? 0
        : codes.get(0).usualBits() * (codes.size() > 1 ? codes.get(1).rows() : 1);
  }

  public String name() {
    return name;
  }

  public boolean isNone() {
    return stages.isEmpty();
  }

  public boolean hasReedSolomon() {
    return stages.stream().anyMatch(ReedSolomonStage.class::isInstance);
  }

  public int dataBits() {
    return dataBits;
  }

  public int codedBits() {
    return stages.isEmpty() ? dataBits : stages.get(stages.size() - 1).codedBits();
  }

  /** Over how many frames each codeword is spread. */
  public int interleavedFrames() {
    return interleavedFrames;
  }

  private FrameInterleaver frameInterleaver() {
    int symbolBits = stages.get(stages.size() - 1).symbolBits();
    return new FrameInterleaver(interleavedFrames, codedBits() / symbolBits, symbolBits);
  }

  /** Encodes whole frames, and interleaves them if the coding says so. */
  public byte[][] encodeFrames(byte[] data) {
    byte[][] coded = new byte[data.length / dataBits][];
    Arrays.setAll(coded, i -> encode(Arrays.copyOfRange(data, i * dataBits, (i + 1) * dataBits)));
    return interleavedFrames == 1 ? coded : frameInterleaver().interleave(coded);
  }

  /** Undoes {@link #encodeFrames}, given what is known of each frame's coded bits. */
  public byte[] decodeFrames(int count, IntFunction<Beliefs> frame, Effort effort) {
    IntFunction<Beliefs> codeword =
        interleavedFrames == 1 ? frame : frameInterleaver().deinterleave(count, frame);
    return Vectors.joinBits(count, dataBits, i -> decode(codeword.apply(i), effort));
  }

  /** Encodes one frame. */
  public byte[] encode(byte[] data) {
    byte[] bits = data;
    for (Stage stage : stages) {
      bits = stage.encode(bits);
    }
    return bits;
  }

  /** Decodes one frame. What is given may run on beyond its coded bits. */
  public byte[] decode(Beliefs coded, Effort effort) {
    Beliefs beliefs = coded;
    for (int i = stages.size() - 1; i >= 0; i--) {
      beliefs = stages.get(i).decode(beliefs, effort, i > 0);
    }
    return beliefs.bits(dataBits);
  }
}
