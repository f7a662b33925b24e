package org.luxrig.neural;

/** Stands for a rectifier behind a batch normalisation, whose own kernel does the work. */
final class RectifierKernel implements Kernel {
  @Override
  public void forward(float[][] input, float[][] output) {
    System.arraycopy(input, 0, output, 0, input.length);
  }

  @Override
  public void backward(
      float[][] input, float[][] output, float[][] outputGradient, float[][] inputGradient) {
    System.arraycopy(outputGradient, 0, inputGradient, 0, input.length);
  }
}
