package org.luxrig.neural;

import org.luxrig.signal.Signals;

/** Batch normalisation, by the batch's own statistics or by the stored ones. */
final class NormalisationKernel implements Kernel {
  private final Layout.Normalisation layout;
  private final BatchShards step;
  private final boolean byBatch;
  private final boolean rectified;
  private final int width;
  private final float[] mean;
  private final float[] inverseDeviation;
  private final float[] scale;

  /**
   * With {@code rectified} it also does the rectifier that follows it, while each row is in the
   * cache.
   */
  NormalisationKernel(
      Layout.Normalisation layout, BatchShards step, boolean byBatch, boolean rectified) {
    this.rectified = rectified;
    this.layout = layout;
    this.step = step;
    this.byBatch = byBatch;
    width = layout.inputs();
    mean = new float[width];
    inverseDeviation = new float[width];
    scale = new float[width];
  }

  @Override
  public void forward(float[][] input, float[][] output) {
    float[] parameters = step.parameters();
    float[] variance = new float[width];
    if (byBatch) {
      System.arraycopy(average((row, sums) -> add(input[row], sums)), 0, mean, 0, width);
      variance = average((row, sums) -> addSquares(input[row], sums));
      remember(variance);
    } else {
      for (int i = 0; i < width; i++) {
        mean[i] = parameters[layout.mean() + i];
        variance[i] = (float) layout.variance(parameters, i);
      }
    }
    float[] shift = new float[width];
    for (int i = 0; i < width; i++) {
      inverseDeviation[i] = (float) (1 / Math.sqrt(variance[i] + layout.epsilon()));
      scale[i] = parameters[layout.gamma() + i] * inverseDeviation[i];
      shift[i] = parameters[layout.beta() + i] - scale[i] * mean[i];
    }
    step.eachShard(
        (shard, rows) -> {
          for (int row = rows.from(); row < rows.to(); row++) {
            stretch(input[row], scale, shift, output[row]);
            if (rectified) {
              Rows.rectify(output[row]);
            }
          }
        });
  }

  /** Moves the stored statistics towards this batch's. */
  private void remember(float[] variance) {
    float[] parameters = step.parameters();
    double kept = layout.decay();
    for (int i = 0; i < width; i++) {
      parameters[layout.mean() + i] =
          (float) (kept * parameters[layout.mean() + i] + (1 - kept) * mean[i]);
      layout.setVariance(
          parameters, i, kept * layout.variance(parameters, i) + (1 - kept) * variance[i]);
    }
  }

  @Override
  public void backward(
      float[][] input, float[][] output, float[][] outputGradient, float[][] inputGradient) {
    float[][] both =
        averages(
            (row, sums) -> {
              if (rectified) {
                Rows.gate(outputGradient[row], output[row]);
              }
              add(outputGradient[row], sums);
            },
            (row, sums) -> addProducts(outputGradient[row], input[row], sums));
    float[] plain = both[0];
    float[] centred = both[1];
    float[] perInput = new float[width];
    float[] constant = new float[width];
    for (int i = 0; i < width; i++) {
      step.gradient()[layout.beta() + i] += plain[i] * input.length;
      step.gradient()[layout.gamma() + i] += centred[i] * inverseDeviation[i] * input.length;
      if (byBatch) {
        // Each input also moves the batch's mean and variance, and so every other output.
        perInput[i] = -scale[i] * centred[i] * inverseDeviation[i] * inverseDeviation[i];
        constant[i] = -scale[i] * plain[i] - perInput[i] * mean[i];
      }
    }
    step.eachShard(
        (shard, rows) -> {
          for (int row = rows.from(); row < rows.to(); row++) {
            stretch(input[row], perInput, constant, inputGradient[row]);
            stretch(outputGradient[row], scale, inputGradient[row], inputGradient[row]);
          }
        });
  }

  private float[] average(Classifier.Visitor addRow) {
    return averages(addRow)[0];
  }

  /** Several means over the rows, in one pass through memory. */
  private float[][] averages(Classifier.Visitor... addRow) {
    float[][][] sums = new float[step.shards().size()][addRow.length][width];
    step.eachShard(
        (shard, rows) -> {
          for (int row = rows.from(); row < rows.to(); row++) {
            for (int i = 0; i < addRow.length; i++) {
              addRow[i].accept(row, sums[shard][i]);
            }
          }
        });
    float[][] totals = new float[addRow.length][width];
    for (int i = 0; i < addRow.length; i++) {
      for (float[][] shard : sums) {
        add(shard[i], totals[i]);
      }
      totals[i] = Signals.scaled(totals[i], 1.0 / step.batchSize(), 0);
    }
    return totals;
  }

  private static void stretch(float[] row, float[] factor, float[] shift, float[] result) {
    for (int i = 0; i < result.length; i++) {
      result[i] = row[i] * factor[i] + shift[i];
    }
  }

  private static void add(float[] row, float[] sums) {
    for (int i = 0; i < sums.length; i++) {
      sums[i] += row[i];
    }
  }

  private void addSquares(float[] row, float[] sums) {
    for (int i = 0; i < sums.length; i++) {
      sums[i] += (row[i] - mean[i]) * (row[i] - mean[i]);
    }
  }

  private void addProducts(float[] gradient, float[] row, float[] sums) {
    for (int i = 0; i < sums.length; i++) {
      sums[i] += gradient[i] * (row[i] - mean[i]);
    }
  }
}
