package org.luxrig.neural;

import java.util.Arrays;
import java.util.stream.IntStream;

/** A convolution with its rectifier, as one matrix product over all its patches. */
final class ConvolutionKernel implements Kernel {
  private final Layout.Convolution layout;
  private final BatchShards step;
  private final AffineWeights weights;
  private final Matrix[] patches;
  private final Matrix[] responses;
  private final int places;

  /**
   * For each element of an example's patches, its place among the inputs. Just beyond those lie the
   * 0 of the padding and the 1 of the bias.
   */
  private final int[] sources;

  /** For each output in DL4J's order, which is by channel, its place in the order by patch. */
  private final int[] targets;

  ConvolutionKernel(Layout.Convolution layout, BatchShards step) {
    this.layout = layout;
    this.step = step;
    places = layout.outputWidth();
    int columns = layout.channelsIn() * layout.taps() + 1;
    weights = new AffineWeights(layout.onePatch(), step);
    patches = step.matrices(step.shardRows() * places, columns);
    responses = step.matrices(step.shardRows() * places, layout.channelsOut());
    sources = new int[places * columns];
    for (int i = 0; i < sources.length; i++) {
      int column = i % columns;
      int at = i / columns + column % layout.taps() - layout.padding();
      boolean inside = at >= 0 && at < layout.width();
      sources[i] =
          column == columns - 1
              ? layout.inputs() + 1
              : inside ? column / layout.taps() * layout.width() + at : layout.inputs();
    }
    targets =
        IntStream.range(0, layout.outputs())
            .map(i -> i % places * layout.channelsOut() + i / places)
            .toArray();
  }

  @Override
  public void forward(float[][] input, float[][] output) {
    weights.load();
    step.eachShard(
        (shard, rows) -> {
          float[] padded = new float[layout.inputs() + 2];
          float[] patch = new float[sources.length];
          float[] response = new float[targets.length];
          padded[layout.inputs() + 1] = 1;
          for (int row = 0; row < rows.length(); row++) {
            System.arraycopy(input[rows.from() + row], 0, padded, 0, layout.inputs());
            gather(padded, sources, patch);
            patches[shard].put(row * places, patch);
          }
          responses[shard].setProductTransposed(
              patches[shard], weights.matrix, rows.length() * places);
          for (int row = 0; row < rows.length(); row++) {
            responses[shard].get(row * places, response);
            gather(response, targets, output[rows.from() + row]);
            if (layout.rectified()) {
              Rows.rectify(output[rows.from() + row]);
            }
          }
        });
  }

  @Override
  public void backward(
      float[][] input, float[][] output, float[][] outputGradient, float[][] inputGradient) {
    step.eachShard(
        (shard, rows) -> {
          float[] padded = new float[layout.inputs() + 2];
          float[] patch = new float[sources.length];
          float[] response = new float[targets.length];
          for (int row = 0; row < rows.length(); row++) {
            if (layout.rectified()) {
              Rows.gate(outputGradient[rows.from() + row], output[rows.from() + row]);
            }
            scatter(outputGradient[rows.from() + row], targets, response);
            responses[shard].put(row * places, response);
          }
          weights.addGradient(shard, responses[shard], patches[shard], rows.length() * places);
          patches[shard].setProduct(responses[shard], weights.matrix, rows.length() * places);
          for (int row = 0; row < rows.length(); row++) {
            patches[shard].get(row * places, patch);
            scatter(patch, sources, padded);
            System.arraycopy(padded, 0, inputGradient[rows.from() + row], 0, layout.inputs());
          }
        });
    weights.collectGradients();
  }

  private static void gather(float[] from, int[] indices, float[] to) {
    for (int i = 0; i < indices.length; i++) {
      to[i] = from[indices[i]];
    }
  }

  private static void scatter(float[] from, int[] indices, float[] sums) {
    Arrays.fill(sums, 0);
    for (int i = 0; i < indices.length; i++) {
      sums[indices[i]] += from[i];
    }
  }
}
