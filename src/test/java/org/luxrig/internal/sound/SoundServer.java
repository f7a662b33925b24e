package org.luxrig.internal.sound;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.luxrig.Bed;
import org.luxrig.cli.Child;
import org.luxrig.format.Storage;

/** A private PulseAudio server, whose one sink is recorded by its one source. */
record SoundServer(Path home, Process process) implements AutoCloseable {
  /** Shell commands after which ALSA knows no device but the server's, whether or not it runs. */
  private static String environment(Path home) {
    return "export HOME='%1$s' XDG_RUNTIME_DIR='%1$s' XDG_CONFIG_HOME='%1$s' ALSA_CONFIG_PATH='%1$s/alsa.conf' PULSE_SERVER='unix:%1$s/socket'\n"
        .formatted(home);
  }

  /** Starts luxrig where it cannot reach the sound devices of whoever runs the tests. */
  static Child luxrig(Path home, Object... words) throws IOException {
    Storage.write(home.resolve("alsa.conf"), "pcm.default { type pulse }\n");
    return Child.start(home, environment(home), words);
  }

  static SoundServer start(Path home, int rateHz) throws IOException, InterruptedException {
    Bed.needTools("pulseaudio", "pactl", "pacat");
    Files.deleteIfExists(home.resolve("socket"));
    String command =
        ("exec pulseaudio -n --daemonize=no --exit-idle-time=-1 --use-pid-file=no"
                + " -L \"module-null-sink sink_name=loop format=s16le rate=%d norewinds=1\""
                + " -L \"module-native-protocol-unix auth-anonymous=1 socket=$HOME/socket\"")
            .formatted(rateHz);
    Path log = home.resolve("pulseaudio.log");
    Process process = shell(home, command, log);
    Bed.await(() -> Files.exists(home.resolve("socket")) || !process.isAlive());
    assertThat(process.isAlive()).as(text(log)).isTrue();
    return new SoundServer(home, process);
  }

  /** Plays silence at the sink's rate. An idle sink would change to the rate of its next client. */
  Process holdRate(int rateHz) throws IOException, InterruptedException {
    Path log = home.resolve("pacat.log");
    Process player = shell(home, "exec pacat --verbose --rate=" + rateHz + " </dev/zero", log);
    Bed.await(() -> text(log).contains("Connected to device") || !player.isAlive());
    assertThat(player.isAlive()).as(text(log)).isTrue();
    return player;
  }

  private static Process shell(Path home, String command, Path log) throws IOException {
    return new ProcessBuilder("sh", "-c", environment(home) + "export LC_ALL=C\n" + command)
        .redirectErrorStream(true)
        .redirectOutput(log.toFile())
        .start();
  }

  private static String text(Path log) {
    return new String(Storage.read(log), StandardCharsets.UTF_8);
  }

  void signal(String name) throws IOException, InterruptedException {
    Bed.output("sh", "-c", "kill -" + name + " " + process.pid());
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
