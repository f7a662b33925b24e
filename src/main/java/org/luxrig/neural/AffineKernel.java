package org.luxrig.neural;

/** A dense or convolutional layer with its rectifier. */
final class AffineKernel implements Kernel {
  private final BatchShards step;
  private final boolean rectified;
  private final AffineWeights weights;
  private final Matrix[] inputs;
  private final Matrix[] outputs;

  AffineKernel(Layout.Affine layout, BatchShards step) {
    this.step = step;
    rectified = layout.rectified();
    weights = new AffineWeights(layout, step);
    inputs = step.matrices(step.shardRows(), layout.inputs() + 1);
    outputs = step.matrices(step.shardRows(), layout.outputs());
  }

  @Override
  public void forward(float[][] input, float[][] output) {
    weights.load();
    step.eachShard(
        (shard, rows) -> {
          for (int i = 0; i < rows.length(); i++) {
            inputs[shard].putWithOne(i, input[rows.from() + i]);
          }
          outputs[shard].setProductTransposed(inputs[shard], weights.matrix, rows.length());
          for (int i = 0; i < rows.length(); i++) {
            outputs[shard].get(i, output[rows.from() + i]);
            if (rectified) {
              Rows.rectify(output[rows.from() + i]);
            }
          }
        });
  }

  @Override
  public void backward(
      float[][] input, float[][] output, float[][] outputGradient, float[][] inputGradient) {
    step.eachShard(
        (shard, rows) -> {
          for (int i = 0; i < rows.length(); i++) {
            if (rectified) {
              Rows.gate(outputGradient[rows.from() + i], output[rows.from() + i]);
            }
            outputs[shard].put(i, outputGradient[rows.from() + i]);
          }
          weights.addGradient(shard, outputs[shard], inputs[shard], rows.length());
          if (inputGradient.length == 0) {
            return;
          }
          inputs[shard].setProduct(outputs[shard], weights.matrix, rows.length());
          for (int i = 0; i < rows.length(); i++) {
            inputs[shard].get(i, inputGradient[rows.from() + i]);
          }
        });
    weights.collectGradients();
  }
}
