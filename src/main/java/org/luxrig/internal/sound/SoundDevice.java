package org.luxrig.internal.sound;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import javax.sound.sampled.AudioSystem;
import javax.sound.sampled.Line;
import javax.sound.sampled.Mixer;
import javax.sound.sampled.Port;
import javax.sound.sampled.SourceDataLine;
import javax.sound.sampled.TargetDataLine;
import org.luxrig.RigException;

/** A device of the sound system. */
public record SoundDevice(Mixer mixer) {
  /**
   * Lists the devices, the default first.
   *
   * @throws RigException if the sound system does not answer
   */
  public static List<SoundDevice> survey() {
    try (DeviceThread thread = new DeviceThread()) {
      return thread.open("sound devices", SoundDevice::installed);
    }
  }

  /** Java also lists each card's volume controls as a mixer, and those are left out. */
  static List<SoundDevice> installed() {
    return Arrays.stream(AudioSystem.getMixerInfo())
        .map(AudioSystem::getMixer)
        .filter(mixer -> !hasPorts(mixer))
        .map(SoundDevice::new)
        .toList();
  }

  private static boolean hasPorts(Mixer mixer) {
    Line.Info port = new Line.Info(Port.class);
    return mixer.getSourceLineInfo(port).length + mixer.getTargetLineInfo(port).length > 0;
  }

  public String name() {
    return mixer.getMixerInfo().getName();
  }

  public String description() {
    return mixer.getMixerInfo().getDescription();
  }

  public boolean plays() {
    return mixer.isLineSupported(new Line.Info(SourceDataLine.class));
  }

  public boolean records() {
    return mixer.isLineSupported(new Line.Info(TargetDataLine.class));
  }

  /** The devices of exactly this name, or else those whose name or description contains it. */
  static List<SoundDevice> named(String name, List<SoundDevice> devices) {
    List<SoundDevice> exact = devices.stream().filter(one -> one.name().equals(name)).toList();
    String part = name.toLowerCase(Locale.ROOT);
    return exact.isEmpty()
        ? devices.stream()
            .filter(
                one ->
                    (one.name() + "\n" + one.description()).toLowerCase(Locale.ROOT).contains(part))
            .toList()
        : exact;
  }
}
