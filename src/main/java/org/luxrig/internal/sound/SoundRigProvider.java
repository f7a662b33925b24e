package org.luxrig.internal.sound;

import java.util.function.Function;
import org.luxrig.Progress;
import org.luxrig.rig.Rig;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.RigProvider;

/** Opens {@code kind = "sound"} rigs. */
public final class SoundRigProvider implements RigProvider {
  @Override
  public String kind() {
    return "sound";
  }

  @Override
  public Function<Progress, Rig> prepare(RigFile file) {
    SoundSettings settings = SoundSettings.read(file);
    return progress ->
        new SoundRig(
            settings,
            TimeLimitedCard.open(
                settings.source(), () -> JavaSoundCard.open(settings, SoundDevice.installed())),
            progress);
  }
}
