package org.luxrig.code.line;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.luxrig.code.Beliefs;

/**
 * A variable-length line code in frames of a fixed size. Zeros pad the last group of bits, and
 * filler words pad the frame.
 */
public final class VariableLengthLine implements Line {
  /** The odds of a chip that every frame has the same. */
  private static final float CERTAIN = 1e4f;

  /** A place between words: how many bits and chips lie before it. */
  private record Node(int bits, int chips, int state) {}

  /** A word of some frame, between nodes by their numbers. */
  private record Edge(int from, int to, Node start, WordTable.Entry entry) {}

  private final WordTable table;
  private final int bits;
  private final int chips;
  private final List<Edge> edges = new ArrayList<>();
  private final List<Node> nodes = new ArrayList<>();

  /** Frames of a given size, which may cut the last word short. */
  public VariableLengthLine(WordTable table, int bits, int chips) {
    this.table = table;
    this.bits = bits;
    this.chips = chips;
    // Nodes are visited in the order of their chips, so every edge follows those that lead to it.
    Map<Node, Integer> numbers = new HashMap<>();
    PriorityQueue<Node> waiting = new PriorityQueue<>(Comparator.comparingInt(Node::chips));
    Function<Node, Integer> enter =
        node -> {
          waiting.add(node);
          nodes.add(node);
          return nodes.size() - 1;
        };
    IntStream.range(0, table.states())
        .forEach(state -> numbers.computeIfAbsent(new Node(0, 0, state), enter));
    for (Node node = waiting.poll(); node != null; node = waiting.poll()) {
      for (WordTable.Entry entry : leaving(node)) {
        int from = numbers.computeIfAbsent(node, enter);
        edges.add(new Edge(from, numbers.computeIfAbsent(after(node, entry), enter), node, entry));
      }
    }
  }

  /** The shortest frames in which every word is whole. */
  static VariableLengthLine whole(WordTable table, int bits) {
    BitSet[] lengths = new BitSet[bits + 1];
    Arrays.setAll(lengths, i -> new BitSet());
    lengths[0].set(0);
    for (int done = 0; done < bits; done++) {
      for (WordTable.Entry entry : table.entries()) {
        if (fits(entry, bits - done)) {
          BitSet next = lengths[Math.min(bits, done + entry.sourceBits())];
          lengths[done].stream().forEach(length -> next.set(length + entry.chips()));
        }
      }
    }
    // No word is one chip long, so none can fill a gap of one.
    int longest = lengths[bits].length() - 1;
    return new VariableLengthLine(table, bits, longest + (lengths[bits].get(longest - 1) ? 2 : 0));
  }

  /** Whether an entry can carry the last {@code left} bits, with zeros beyond them. */
  private static boolean fits(WordTable.Entry entry, int left) {
    return Integer.numberOfTrailingZeros(entry.source()) >= entry.sourceBits() - left;
  }

  private Node after(Node node, WordTable.Entry entry) {
    return new Node(
        Math.min(bits, node.bits + entry.sourceBits()), node.chips + entry.chips(), entry.next());
  }

  private List<WordTable.Entry> leaving(Node node) {
    List<WordTable.Entry> own =
        table.entries().stream().filter(entry -> entry.state() == node.state).toList();
    if (node.bits < bits) {
      return own.stream().filter(entry -> fits(entry, bits - node.bits)).toList();
    }
    int left = chips - node.chips;
    return left <= 0
        ? List.of()
        : List.of(
            own.stream().filter(entry -> entry.chips() == left).findFirst().orElse(own.get(0)));
  }

  @Override
  public int chips() {
    return chips;
  }

  @Override
  public boolean hasMemory() {
    return table.states() > 1;
  }

  @Override
  public int encode(byte[] source, int state, float[] out, int first) {
    Node node = new Node(0, 0, state);
    while (node.chips < chips) {
      WordTable.Entry entry = node.bits < bits ? carrying(source, node) : leaving(node).get(0);
      for (int i = 0; i < entry.chips() && node.chips + i < chips; i++) {
        out[first + node.chips + i] = entry.chip(i);
      }
      node = after(node, entry);
    }
    return node.state;
  }

  private WordTable.Entry carrying(byte[] source, Node node) {
    for (WordTable.Entry entry : table.entries()) {
      int group = 0;
      for (int at = node.bits; at < node.bits + entry.sourceBits(); at++) {
        group = group << 1 | (at < bits ? source[at] : 0);
      }
      if (entry.state() == node.state && entry.source() == group) {
        return entry;
      }
    }
    throw new IllegalStateException(table.key() + " has no word for some bits");
  }

  /** Where each word that carries some of these bits ends, in chips. */
  public int[] boundaries(byte[] source) {
    IntStream.Builder ends = IntStream.builder();
    for (Node node = new Node(0, 0, 0); node.bits < bits; ends.add(node.chips)) {
      node = after(node, carrying(source, node));
    }
    return ends.build().toArray();
  }

  /**
   * Reads a frame whose boundaries have been estimated. Each word takes the length that ends
   * nearest to its estimate, and then the likeliest words of those lengths are chosen.
   */
  public byte[] readAt(float[] boundaries, float[] odds) {
    int[] lengths = new int[chips];
    Node node = new Node(0, 0, 0);
    for (int word = 0; node.bits < bits && word < boundaries.length; word++) {
      WordTable.Entry nearest = null;
      float wanted = boundaries[word] - node.chips;
      for (WordTable.Entry entry : table.entries()) {
        if (fits(entry, bits - node.bits)
            && (nearest == null
                || Math.abs(entry.chips() - wanted) < Math.abs(nearest.chips() - wanted))) {
          nearest = entry;
        }
      }
      lengths[node.chips] = Objects.requireNonNull(nearest).chips();
      node = after(node, nearest);
    }
    return byBit(
            edgeScores(
                odds,
                edge -> edge.start.bits == bits || lengths[edge.start.chips] == edge.entry.chips()))
        .bits(bits);
  }

  private float score(WordTable.Entry entry, int first, float[] odds) {
    float sum = 0;
    for (int i = 0; i < entry.chips() && first + i < chips; i++) {
      sum += entry.chip(i) * odds[first + i];
    }
    return sum;
  }

  /** For each edge, the score of the best frame that has it. */
  private float[] edgeScores(float[] odds, Predicate<Edge> allowed) {
    float[] scores = new float[edges.size()];
    float[] forward = new float[nodes.size()];
    float[] backward = new float[nodes.size()];
    for (int i = 0; i < forward.length; i++) {
      forward[i] = nodes.get(i).chips == 0 ? 0 : Float.NEGATIVE_INFINITY;
      backward[i] =
          nodes.get(i).chips >= chips && nodes.get(i).bits == bits ? 0 : Float.NEGATIVE_INFINITY;
    }
    for (int i = 0; i < scores.length; i++) {
      Edge edge = edges.get(i);
      scores[i] =
          allowed.test(edge) ? score(edge.entry, edge.start.chips, odds) : Float.NEGATIVE_INFINITY;
      forward[edge.to] = Math.max(forward[edge.to], forward[edge.from] + scores[i]);
    }
    for (int i = scores.length - 1; i >= 0; i--) {
      Edge edge = edges.get(i);
      backward[edge.from] = Math.max(backward[edge.from], scores[i] + backward[edge.to]);
      scores[i] += forward[edge.from] + backward[edge.to];
    }
    return scores;
  }

  /** The likeliest frame, exactly, by Balakirsky's trellis over bits and chips. */
  @Override
  public Beliefs decode(float[] odds) {
    return byBit(edgeScores(odds, edge -> true));
  }

  private Beliefs byBit(float[] through) {
    float[] scores = new float[2 * bits];
    Arrays.fill(scores, Float.NEGATIVE_INFINITY);
    for (int e = 0; e < through.length; e++) {
      Edge edge = edges.get(e);
      for (int i = 0; i < edge.entry.sourceBits() && edge.start.bits + i < bits; i++) {
        int place = 2 * (edge.start.bits + i) + edge.entry.bit(i);
        scores[place] = Math.max(scores[place], through[e]);
      }
    }
    return new Beliefs(1, scores);
  }

  @Override
  public float[] extrinsic(float[] odds) {
    float[] through = edgeScores(odds, edge -> true);
    float[] scores = new float[2 * chips];
    Arrays.fill(scores, Float.NEGATIVE_INFINITY);
    for (int e = 0; e < through.length; e++) {
      Edge edge = edges.get(e);
      for (int i = 0; i < edge.entry.chips() && edge.start.chips + i < chips; i++) {
        int place = 2 * (edge.start.chips + i) + edge.entry.chip(i);
        scores[place] = Math.max(scores[place], through[e]);
      }
    }
    float[] extrinsic = new float[chips];
    for (int i = 0; i < chips; i++) {
      extrinsic[i] =
          Math.max(-CERTAIN, Math.min(CERTAIN, scores[2 * i + 1] - scores[2 * i] - odds[i]));
    }
    return extrinsic;
  }

  /** Cao et al.'s Algorithm 2, which finds the words again after an error. */
  @Override
  public Beliefs decodeSliced(float[] odds) {
    return Beliefs.ofBits(bitByBit(odds, true));
  }

  /**
   * Reads sliced chips one at a time, until they are a word of any state. Where they cannot become
   * one, Cao et al.'s Algorithm 1 is stuck, and Algorithm 2 takes the next word to end.
   */
  public byte[] bitByBit(float[] odds, boolean resynchronise) {
    int longest = table.entries().stream().mapToInt(WordTable.Entry::chips).max().orElseThrow();
    byte[] source = new byte[bits];
    int done = 0;
    int head = 0;
    boolean lost = false;
    for (int end = 1; end <= chips + 1 && done < bits; end++) {
      if (resynchronise && !lost && (end - head > longest || end > chips)) {
        lost = true;
        end = head + 2;
      }
      for (int start = head; end <= chips && start < (lost ? end : head + 1); start++) {
        WordTable.Entry entry = matching(odds, start, end, bits - done);
        if (entry != null) {
          for (int i = 0; i < entry.sourceBits() && done < bits; i++) {
            source[done++] = (byte) entry.bit(i);
          }
          head = end;
          lost = false;
          break;
        }
      }
    }
    return source;
  }

  /** The word that some chips are or, at the end of a frame, that they begin. */
  private WordTable.@Nullable Entry matching(float[] odds, int from, int to, int bitsLeft) {
    for (WordTable.Entry entry : table.entries()) {
      boolean same =
          entry.chips() == to - from
              || (to == chips && entry.chips() > to - from && fits(entry, bitsLeft));
      for (int i = from; same && i < to; i++) {
        same = entry.chip(i - from) == (odds[i] > 0 ? 1 : 0);
      }
      if (same) {
        return entry;
      }
    }
    return null;
  }
}
