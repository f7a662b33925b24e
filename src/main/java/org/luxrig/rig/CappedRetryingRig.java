package org.luxrig.rig;

import java.util.HashSet;
import java.util.Set;
import org.luxrig.InputException;
import org.luxrig.Progress;
import org.luxrig.RigException;
import org.luxrig.format.Quantities;
import org.luxrig.signal.Signals;

/** Wraps every open rig, to refuse a drive above its limit and to replay a broken-off burst. */
final class CappedRetryingRig implements Rig {
  private static final int ATTEMPTS = 3;

  private final Rig device;
  private final double maxDrive;
  private final Progress progress;
  private final Set<String> reported = new HashSet<>();

  CappedRetryingRig(Rig device, double maxDrive, Progress progress) {
    this.device = device;
    this.maxDrive = Math.min(maxDrive, device.maxDrive());
    this.progress = progress;
  }

  @Override
  public Capture play(Playback playback) {
    double peak = Math.max(playback.idleLevel(), Signals.max(playback.levels()));
    if ((float) peak > (float) maxDrive) {
      throw new InputException(
          "a drive level of %s is above this rig's max-drive of %s; lower the amplitude"
              .formatted(Quantities.digits(peak, 4), Quantities.digits(maxDrive, 4)));
    }
    for (int attempt = 1; ; attempt++) {
      try {
        return device.play(playback);
      } catch (BrokenBurstException e) {
        String problem = String.valueOf(e.getMessage());
        if (attempt == ATTEMPTS) {
          throw new RigException(problem, e);
        }
        if (reported.add(problem)) {
          progress.warn(problem + ". The burst is played again");
        }
      }
    }
  }

  @Override
  public void setClock(double seconds) {
    device.setClock(seconds);
  }

  @Override
  public String description() {
    return device.description();
  }

  @Override
  public Clocking clocking() {
    return device.clocking();
  }

  @Override
  public int maxChips() {
    return device.maxChips();
  }

  @Override
  public double maxDrive() {
    return maxDrive;
  }

  @Override
  public void close() {
    device.close();
  }
}
