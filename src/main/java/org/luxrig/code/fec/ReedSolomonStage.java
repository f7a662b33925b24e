package org.luxrig.code.fec;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.luxrig.code.Beliefs;

/** Splits a frame into Reed-Solomon codewords, of which the last may be shortened. */
final class ReedSolomonStage implements Stage {
  private final int dataBits;
  private final int symbolBits;
  private final int blockSymbols;
  private final List<ReedSolomon> blocks;

  ReedSolomonStage(int length, int dataSymbols, int dataBits) {
    GaloisField field = fieldFor(length);
    this.dataBits = dataBits;
    symbolBits = field.bits;
    blockSymbols = length;
    int symbols = (dataBits + symbolBits - 1) / symbolBits;
    blocks =
        new ArrayList<>(
            Collections.nCopies(
                symbols / dataSymbols, new ReedSolomon(field, length, dataSymbols, 0)));
    int gap = Math.floorMod(-symbols, dataSymbols);
    if (gap > 0) {
      blocks.add(new ReedSolomon(field, length - gap, dataSymbols - gap, gap));
    }
  }

  static GaloisField fieldFor(int length) {
    return length < GaloisField.OF_16.size ? GaloisField.OF_16 : GaloisField.OF_256;
  }

  @Override
  public int codedBits() {
    return symbolBits * blocks.stream().mapToInt(code -> code.length).sum();
  }

  @Override
  public int symbolBits() {
    return symbolBits;
  }

  @Override
  public int blockSymbols() {
    return blockSymbols;
  }

  @Override
  public byte[] encode(byte[] data) {
    byte[] coded = new byte[codedBits()];
    int read = 0;
    int written = 0;
    for (ReedSolomon code : blocks) {
      int[] symbols = new int[code.dataSymbols];
      for (int i = 0; i < symbols.length; i++) {
        for (int bit = 0; bit < symbolBits; bit++, read++) {
          symbols[i] = symbols[i] << 1 | (read < dataBits ? data[read] : 0);
        }
      }
      written = put(code.encode(symbols), code.length, coded, written);
    }
    return coded;
  }

  private int put(int[] symbols, int count, byte[] bits, int from) {
    int at = from;
    for (int i = 0; i < count; i++) {
      for (int bit = symbolBits - 1; bit >= 0 && at < bits.length; bit--) {
        bits[at++] = (byte) (symbols[i] >> bit & 1);
      }
    }
    return at;
  }

  @Override
  public Beliefs decode(Beliefs coded, Effort effort, boolean inner) {
    Beliefs symbols = coded.regrouped(symbolBits);
    byte[] data = new byte[dataBits];
    int first = 0;
    int written = 0;
    for (ReedSolomon code : blocks) {
      Reliabilities word = new Reliabilities(code, symbols, first);
      BerlekampMassey algebraic = new BerlekampMassey(code, word.decisions);
      word.offer(algebraic.decode());
      boolean done =
          !effort.weighsSymbols()
              || word.isSettled()
              || (effort == Effort.BEST && OrderedStatistics.decode(code, word, algebraic));
      if (!done) {
        new KoetterVardyDecoder(code).decode(word);
      }
      written = put(word.result(), code.dataSymbols, data, written);
      first += code.length;
    }
    return Beliefs.ofBits(data);
  }
}
