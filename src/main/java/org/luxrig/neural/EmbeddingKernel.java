package org.luxrig.neural;

/** A dense layer on one-hot inputs, as a table look-up. */
record EmbeddingKernel(Layout.Embedding layout, BatchShards step) implements Kernel {
  @Override
  public void forward(float[][] input, float[][] output) {
    float[] parameters = step.parameters();
    for (int row = 0; row < input.length; row++) {
      for (int i = 0; i < layout.outputs(); i++) {
        output[row][i] =
            parameters[layout.weight((int) input[row][0], i)] + parameters[layout.bias(i)];
      }
    }
  }

  @Override
  public void backward(
      float[][] input, float[][] output, float[][] outputGradient, float[][] inputGradient) {
    for (int row = 0; row < input.length; row++) {
      for (int i = 0; i < layout.outputs(); i++) {
        step.gradient()[layout.weight((int) input[row][0], i)] += outputGradient[row][i];
        step.gradient()[layout.bias(i)] += outputGradient[row][i];
      }
    }
  }
}
