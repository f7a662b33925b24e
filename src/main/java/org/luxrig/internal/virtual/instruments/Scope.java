package org.luxrig.internal.virtual.instruments;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.luxrig.internal.virtual.SampleTimes;

/**
 * What all oscilloscopes share: four channels, an edge trigger, and running, arming and stopping.
 */
abstract class Scope extends Dialect {
  static final int CHANNELS = 4;
  private static final double MOST_EXTERNAL_VOLTS = 8;

  enum State {
    RUNNING,
    ARMED,
    STOPPED
  }

  int triggerSource = 1;
  boolean rising = true;
  double externalLevelVolts = 1;
  double secondsPerDivision = 1e-6;

  /** How long after the trigger the middle of the screen is. */
  double delaySeconds;

  private final Wiring wiring;
  private final List<ScopeChannel> channels;
  private State state = State.RUNNING;
  private @Nullable Acquisition latest;

  Scope(String identity, Syntax syntax, Wiring wiring, ScopeChannel.Ranges ranges) {
    super(identity, syntax);
    this.wiring = wiring;
    channels = Stream.generate(() -> new ScopeChannel(ranges)).limit(CHANNELS).toList();
    channels.get(0).displayed = true;
  }

  /** The samples that the present settings give, timed from the trigger. */
  abstract SampleTimes timebase();

  /** Whether a running oscilloscope records without a trigger. */
  abstract boolean sweepsFreely();

  /** A record that fills the screen, in fewer points than the depth if the rate is too low. */
  final SampleTimes screen(int divisions, int depth, double mostRateHz) {
    double span = divisions * secondsPerDivision;
    int points = (int) Steps.clamp(Math.rint(span * mostRateHz), 1, depth);
    return new SampleTimes(delaySeconds - span / 2, Math.max(span / depth, 1 / mostRateHz), points);
  }

  final void setDelay(double seconds) {
    delaySeconds = Steps.clamp(seconds, -5000, 5000);
  }

  final ScopeChannel channel(int number) {
    return channels.get(number - 1);
  }

  final int displayedChannels() {
    return (int) channels.stream().filter(channel -> channel.displayed).count();
  }

  /** 2 if both channels of a pair are on, since they then share a converter and its memory. */
  final int pairSharing() {
    return (channel(1).displayed && channel(2).displayed)
            || (channel(3).displayed && channel(4).displayed)
        ? 2
        : 1;
  }

  final double triggerLevel(int source) {
    return source > CHANNELS ? externalLevelVolts : channel(source).triggerLevel();
  }

  final void setTriggerLevel(int source, double volts) {
    if (source > CHANNELS) {
      externalLevelVolts = Steps.clamp(volts, -MOST_EXTERNAL_VOLTS, MOST_EXTERNAL_VOLTS);
    } else {
      channel(source).setTriggerLevel(volts);
    }
  }

  /** The channel that a parameter names with a prefix, such as {@code CHANnel}. */
  static int channelNamed(Command command, int index, String prefix) {
    return IntStream.rangeClosed(1, CHANNELS)
        .filter(number -> command.is(index, prefix + number))
        .findFirst()
        .orElseThrow(ScpiException::illegalValue);
  }

  final State state() {
    return state;
  }

  final void run() {
    state = State.RUNNING;
    latest = null;
    wiring.connect(this);
  }

  /** Waits for one trigger. The old record is lost. */
  final void arm() {
    run();
    state = State.ARMED;
  }

  final void stop() {
    refresh();
    state = State.STOPPED;
  }

  final void force() {
    if (state != State.STOPPED) {
      ScopeInputs inputs = wiring.steadyInputs();
      acquire(inputs, inputs.nowSeconds());
    }
  }

  final boolean hasRecord() {
    return latest != null;
  }

  /** The latest record. A running oscilloscope takes a new one first. */
  final Acquisition acquisition() {
    refresh();
    if (latest == null) {
      // Nothing has triggered, so there are settings to report but no samples.
      SampleTimes times = timebase();
      return newAcquisition(
          wiring.steadyInputs(),
          0,
          new SampleTimes(times.startSeconds(), times.periodSeconds(), 0));
    }
    return latest;
  }

  private void refresh() {
    if (state == State.RUNNING && !watch(wiring.steadyInputs()) && sweepsFreely()) {
      force();
    }
  }

  /** Looks for an edge in what the generator gives between bursts. */
  final void watchSteadySignal() {
    if (state == State.ARMED) {
      watch(wiring.steadyInputs());
    }
  }

  final void watchBurst(ScopeInputs inputs) {
    // A free sweep would overwrite the burst before anyone could read it.
    if (state == State.ARMED || (state == State.RUNNING && !sweepsFreely())) {
      watch(inputs);
    }
  }

  private boolean watch(ScopeInputs inputs) {
    boolean isChannel = triggerSource <= CHANNELS;
    OptionalDouble seconds =
        new EdgeTrigger(
                triggerSource,
                rising,
                triggerLevel(triggerSource) / (isChannel ? channel(triggerSource).probe() : 1),
                isChannel ? channel(triggerSource).coupling : Vertical.Coupling.DC)
            .find(inputs, timebase().periodSeconds());
    seconds.ifPresent(found -> acquire(inputs, found));
    return seconds.isPresent();
  }

  private void acquire(ScopeInputs inputs, double triggerSeconds) {
    latest = newAcquisition(inputs, triggerSeconds, timebase());
    state = state == State.ARMED ? State.STOPPED : state;
  }

  private Acquisition newAcquisition(ScopeInputs inputs, double triggerSeconds, SampleTimes times) {
    return new Acquisition(
        inputs, triggerSeconds, times, channels.stream().map(ScopeChannel::vertical).toList());
  }

  @Override
  void afterSetting(Command command) {
    wiring.connect(this);
    watchSteadySignal();
  }
}
