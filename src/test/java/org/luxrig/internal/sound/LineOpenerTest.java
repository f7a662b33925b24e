package org.luxrig.internal.sound;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import javax.sound.sampled.DataLine;
import javax.sound.sampled.LineUnavailableException;
import javax.sound.sampled.Mixer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.luxrig.RigException;
import org.luxrig.rig.RigFile;

/** Choosing among devices that a sound server cannot imitate, since it shares its own. */
class LineOpenerTest {
  private static final List<SoundDevice> DEVICES =
      List.of(
          device("Held [hw:0,0]", false, false),
          device("USB", true, true),
          device("USB 2", true, true),
          device("Headset [hw:3,0]", true, false));

  /** A device whose lines, if it shows any, are all taken. */
  private static SoundDevice device(String name, boolean showsLines, boolean takesFormat) {
    InvocationHandler calls =
        (proxy, method, arguments) ->
            switch (method.getName()) {
              case "getMixerInfo" -> new Mixer.Info(name, "", "a card", "") {};
              case "isLineSupported" ->
                  arguments[0] instanceof DataLine.Info ? takesFormat : showsLines;
              default -> throw new LineUnavailableException();
            };
    return new SoundDevice(
        (Mixer)
            Proxy.newProxyInstance(
                Mixer.class.getClassLoader(), new Class<?>[] {Mixer.class}, calls));
  }

  private static SoundSettings naming(String device) {
    return SoundSettings.read(RigFile.load("sound").with(Map.of("output.device", device)));
  }

  @ParameterizedTest
  @CsvSource({"'', USB", "USB, USB", "usb 2, USB 2", "hw:3, 'Headset [hw:3,0]'"})
  void choosesByTheWholeNameOrAPart(String asked, String chosen) {
    assertThat(new LineOpener(naming(asked), true, DEVICES).description())
        .contains('"' + chosen + '"');
  }

  @ParameterizedTest
  @CsvSource({
    "USB, is in use, Close the program",
    "Held, it is in use, Close the program",
    "usb, fits several, USB 2",
    "Headset, takes no 16-bit samples at 48 kS/s, sample-rate",
    "Speakers, no sound device is named, Headset"
  })
  void namesTheCauseAndTheRemedy(String asked, String cause, String remedy) {
    assertThatThrownBy(() -> JavaSoundCard.open(naming(asked), DEVICES))
        .isInstanceOf(RigException.class)
        .hasMessageContainingAll("rigs/sound.toml", cause, remedy);
  }
}
