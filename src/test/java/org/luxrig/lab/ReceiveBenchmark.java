package org.luxrig.lab;

import java.util.function.Supplier;
import org.luxrig.Bed;
import org.luxrig.Progress;
import org.luxrig.internal.measure.CalibratedRig;
import org.luxrig.internal.measure.SchemeSetup;
import org.luxrig.link.Station;
import org.luxrig.run.ErrorCounter;
import org.luxrig.scheme.Job;
import org.luxrig.signal.RandomStreams;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Threads;

/** Samples a second through 4B6B and RS(15,11), from a rig's capture to bits. */
@State(Scope.Benchmark)
public class ReceiveBenchmark {
  /** The default rig, and one like a Pico under lamps that flicker. */
  @Param({"virtual", "benchmarks/fast-board.toml"})
  public String rig;

  @Param({"soft", "best"})
  public String receiver;

  private Supplier<ErrorCounter.Burst> rest;
  private int length;

  /** What JMH reports a rate of. */
  @State(Scope.Thread)
  @AuxCounters
  public static class Counter {
    public long samples;
  }

  @org.openjdk.jmh.annotations.Setup
  public void record() {
    Job job = Bed.job(1);
    try (Station station = Station.open(rig, Progress.SILENT)) {
      SchemeSetup setup = SchemeSetup.open("ook:line=4b6b,fec=rs-15-11", receiver);
      ErrorCounter counter = setup.counter(CalibratedRig.calibrate(station, job).link(setup));
      rest =
          counter.send(
              RandomStreams.bits(
                  job.random("bits", 0),
                  counter.link().framesPerBurst() * setup.scheme().bitsPerFrame()),
              job.random("burst", 0));
    }
    ErrorCounter.Burst burst = rest.get();
    length = burst.arrival().capture().samples().length;
    if (burst.tally().frameErrorRate().value() > 0.3) {
      throw new IllegalStateException("the link does not work");
    }
  }

  @Benchmark
  @Threads(Threads.MAX)
  public ErrorCounter.Burst receive(Counter counter) {
    counter.samples += length;
    return rest.get();
  }
}
