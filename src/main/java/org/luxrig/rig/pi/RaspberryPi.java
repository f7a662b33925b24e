package org.luxrig.rig.pi;

import com.pi4j.io.gpio.digital.DigitalOutputProvider;
import com.pi4j.io.spi.SpiProvider;
import com.pi4j.plugin.gpiod.provider.gpio.digital.GpioDDigitalOutputProvider;
import com.pi4j.plugin.linuxfs.provider.spi.LinuxFsSpiProvider;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.luxrig.RigException;

/**
 * Access to a real Pi through spidev and gpiod. It checks the system first, since Pi4J's errors do
 * not name their cause.
 */
record RaspberryPi(Path root, String model) implements Host {
  /** Opens the Pi whose file system has this root, and refuses any other machine. */
  static RaspberryPi at(Path root) {
    Path file = root.resolve("proc/device-tree/model");
    String refusal =
        file
            + " names no Raspberry Pi. Run luxrig on the Pi that the parts are wired to, or use a"
            + " serial or virtual rig";
    try {
      String model = Files.readString(file, StandardCharsets.ISO_8859_1).replace("\0", "").strip();
      if (!model.startsWith("Raspberry Pi")) {
        throw new RigException(refusal);
      }
      return new RaspberryPi(root, model);
    } catch (IOException e) {
      throw new RigException(refusal, e);
    }
  }

  @Override
  public SpiProvider spi(SpiAddress address) {
    require(
        device(address),
        "spi",
        address.bus() == 0
            ? "Enable SPI with `sudo raspi-config nonint do_spi 0`, and reboot"
            : "Enable that bus with a dtoverlay in /boot/firmware/config.txt, and reboot");
    return LinuxFsSpiProvider.newInstance();
  }

  @Override
  public DigitalOutputProvider gpio() {
    require(root.resolve("dev/gpiochip0"), "gpio", "In a container, pass the device in");
    return GpioDDigitalOutputProvider.newInstance();
  }

  @Override
  public Runnable sendAtEnd(SpiAddress address, byte[] frame) {
    return DeadMansSwitch.sending(device(address), frame)::release;
  }

  @Override
  public Runnable lowerAtEnd(int pin) {
    return DeadMansSwitch.lowering(pin)::release;
  }

  private Path device(SpiAddress address) {
    return root.resolve(address.device().substring(1));
  }

  private static void require(Path device, String group, String ifMissing) {
    if (!Files.exists(device)) {
      throw new RigException(device + ": no such device. " + ifMissing);
    }
    if (!Files.isReadable(device) || !Files.isWritable(device)) {
      throw new RigException(
          "%s: no permission. Run `sudo usermod -aG %s $USER`, and log in again"
              .formatted(device, group));
    }
  }
}
