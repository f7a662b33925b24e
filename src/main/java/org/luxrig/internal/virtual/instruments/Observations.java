package org.luxrig.internal.virtual.instruments;

import java.util.ArrayList;
import java.util.List;

/** What has happened to a pair of instruments since they started. No reset clears it. */
public final class Observations {
  /** Bounds the memory of a server that runs for long. */
  private static final int MOST_ERRORS = 1000;

  private final List<String> errors = new ArrayList<>();
  private boolean outputOn;
  private double lowestVolts = Double.POSITIVE_INFINITY;
  private double highestVolts = Double.NEGATIVE_INFINITY;
  private int uploads;
  private boolean emptyUpload;
  private boolean abandonedUpload;
  private boolean uploadUnderWay;

  Observations() {}

  public synchronized boolean isOutputOn() {
    return outputOn;
  }

  /** The lowest voltage at the load while the output was on; infinity if it never was. */
  public synchronized double lowestVolts() {
    return lowestVolts;
  }

  /** The highest voltage at the load while the output was on; minus infinity if it never was. */
  public synchronized double highestVolts() {
    return highestVolts;
  }

  /** How many waveforms were stored. */
  public synchronized int uploads() {
    return uploads;
  }

  /** Whether an upload had fewer than two points, which can ruin a real Siglent generator. */
  public synchronized boolean hadEmptyUpload() {
    return emptyUpload;
  }

  /** Whether a client left in the middle of an upload, or a series of packets lacks its last. */
  public synchronized boolean hadAbandonedUpload() {
    return abandonedUpload || uploadUnderWay;
  }

  /** The errors that either instrument queued for a cause, each with its command's header. */
  public synchronized List<String> errors() {
    return List.copyOf(errors);
  }

  synchronized void addOutput(GeneratorSignal signal) {
    outputOn = signal.isOn();
    if (outputOn) {
      lowestVolts = Math.min(lowestVolts, signal.extremeVolts().min().orElseThrow());
      highestVolts = Math.max(highestVolts, signal.extremeVolts().max().orElseThrow());
    }
  }

  synchronized void addPacket() {
    uploadUnderWay = true;
  }

  synchronized void addUpload() {
    uploadUnderWay = false;
    uploads++;
  }

  synchronized void addEmptyUpload() {
    emptyUpload = true;
  }

  synchronized void addAbandonedUpload() {
    abandonedUpload = true;
  }

  synchronized void addError(ScpiException error, Command command) {
    if (errors.size() < MOST_ERRORS) {
      String header = command.header();
      errors.add(
          error.entry()
              + " at "
              + header.substring(0, Math.min(80, header.length()))
              + (command.isQuery() ? "?" : ""));
    }
  }
}
