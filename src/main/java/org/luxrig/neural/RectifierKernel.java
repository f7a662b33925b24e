package org.luxrig.neural;

/** A rectifier that is a layer of its own, as it is behind a batch normalisation. */
record RectifierKernel(Step step) implements Kernel {
  @Override
  public void forward(float[][] input, float[][] output) {
    step.eachShard(
        (shard, rows) -> {
          for (int row = rows.from(); row < rows.to(); row++) {
            // Nothing reads the row as it was, so it is rectified where it lies.
            output[row] = input[row];
            Rows.rectify(output[row]);
          }
        });
  }

  @Override
  public void backward(
      float[][] input, float[][] output, float[][] outputGradient, float[][] inputGradient) {
    step.eachShard(
        (shard, rows) -> {
          for (int row = rows.from(); row < rows.to(); row++) {
            inputGradient[row] = outputGradient[row];
            Rows.gate(inputGradient[row], output[row]);
          }
        });
  }
}
