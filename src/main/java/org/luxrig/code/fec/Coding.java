package org.luxrig.code.fec;

import java.util.ArrayList;
import java.util.List;
import org.luxrig.code.Beliefs;

/** Error-correcting codes, one after the other, for frames of a fixed length. */
public final class Coding {
  /** The name of no code. */
  public static final String NONE = "none";

  private final String name;
  private final int dataBits;
  private final List<Stage> stages = new ArrayList<>();

  private Coding(String name, List<CodeName> codes, int dataBits) {
    this.name = name;
    this.dataBits = dataBits;
    for (CodeName code : codes) {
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
    return new Coding(name, CodeName.parse(name), dataBits);
  }

  /** The data bits that fill a coding's outer code exactly, or 0 if it has none. */
  public static int usualBits(String name) {
    List<CodeName> codes = CodeName.parse(name);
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
