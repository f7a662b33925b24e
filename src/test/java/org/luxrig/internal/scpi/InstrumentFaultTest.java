package org.luxrig.internal.scpi;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.luxrig.Bed;
import org.luxrig.cli.Child;
import org.luxrig.cli.Cli;

/** Each fault ends a command soon, with exit code 3, its remedy and the output off. */
class InstrumentFaultTest {
  @TempDir Path folder;
  private Desk desk;
  private FaultyLine generator;
  private FaultyLine scope;

  @BeforeEach
  void connect() throws IOException {
    desk = new Desk(folder, "rigol-dg1000z", "rigol-ds1000z", Desk.LINK.replace("1e6", "4e3"));
    generator = new FaultyLine(desk.server.generatorPort());
    scope = new FaultyLine(desk.server.scopePort());
  }

  @AfterEach
  void disconnect() throws IOException {
    generator.close();
    scope.close();
    desk.close();
  }

  private String rig(String... settings) {
    Stream<String> usual =
        Stream.of(generator.address("generator"), scope.address("scope"), "symbol-rate = 4e3");
    return desk.rig(Stream.concat(usual, Stream.of(settings)).toArray(String[]::new));
  }

  private void assertFails(String rig, String... words) {
    long began = System.nanoTime();
    Cli result = Cli.run("measure", "ook", "--rig", rig);
    Bed.checkTiming(began, 10);
    assertThat(result.code()).as(result.err()).isEqualTo(3);
    assertThat(result.err()).contains(words).doesNotContain("by hand");
    assertThat(desk.seen().isOutputOn()).isFalse();
  }

  @Test
  void aWrongAddress() throws IOException {
    scope.close();
    assertFails(rig(), "scope at TCPIP::127.0.0.1", "cannot connect", "5555 for Rigol");
    assertFails(rig(Desk.address("scope", "/dev/usbtmc99")), "no such device");
  }

  @Test
  void swappedAddresses() {
    assertFails(
        rig(scope.address("generator"), generator.address("scope")), "is a scope. Swap the two");
  }

  @Test
  void anUnknownModel() {
    scope.replies = reply -> reply.replace("RIGOL", "ACME");
    assertFails(rig(), "'ACME", "unknown model", "scope.dialect");
  }

  @Test
  void aCommandThatTheInstrumentRefuses() {
    assertFails(rig("generator.channel = 3"), "it reported", "channel");
  }

  @Test
  void noLightToTriggerOn() {
    try (Desk other = new Desk(folder)) {
      assertFails(
          rig(Desk.address("scope", other.server.scopeAddress())),
          "no trigger",
          "that the LED lights");
    }
  }

  /** Waits out the default timeout, as the next test does. */
  @Test
  @Tag(Bed.LONG)
  void noTriggerCable() {
    assertFails(
        rig("timeout", "symbol-rate = 1e5", "scope.trigger = 3"), "no trigger came", "sync output");
  }

  @Test
  @Tag(Bed.LONG)
  void aBlockThatStopsEarly() {
    scope.replies = reply -> reply.startsWith("#9") ? "#90009" + reply.substring(6) : reply;
    assertFails(rig("timeout"), "a short block", "stopped after");
  }

  @Test
  void aBlockWithTooFewPoints() {
    scope.commands = command -> command.replaceAll("WAV:STOP \\d+", "WAV:STOP 1200");
    assertFails(rig(), "a short block", "1200 points");
  }

  @Test
  void aDroppedGeneratorIsSwitchedOffOverANewConnection() {
    scope.commands =
        command -> {
          if (command.contains(":TFOR")) {
            AtomicBoolean dropped = new AtomicBoolean();
            generator.commands = next -> dropped.getAndSet(true) ? next : null;
          }
          return command;
        };
    assertFails(rig(), "generator at", "the connection was dropped");
  }

  @Test
  @Tag(Bed.LONG)
  void aRunGoesOnAfterADroppedConnection() throws IOException {
    String run = folder.resolve("run").toString();
    String[] command = {
      "measure", "ook", "--rig", rig(), "--max-frames", "3000", "--out", run, "--json"
    };
    scope.commands = next -> desk.seen().uploads() == 9 ? null : next;
    Cli broken = Cli.run(command);
    assertThat(broken.code()).isEqualTo(3);
    assertThat(broken.err()).contains("dropped");
    assertThat(desk.seen().isOutputOn()).isFalse();

    scope.commands = UnaryOperator.identity();
    assertThat(Cli.run(command).json().at("/points/0/frames").asInt()).isEqualTo(3000);
    int resumedUploads = desk.seen().uploads() - 9;
    command[7] += "-whole";
    Cli.run(command).json();
    assertThat(resumedUploads).isLessThan(desk.seen().uploads() - 9 - resumedUploads);
  }

  @Test
  @Tag(Bed.LONG)
  void ctrlCFinishesTheUploadAndSwitchesTheOutputOff() throws Exception {
    CompletableFuture<Void> uploading = new CompletableFuture<>();
    CompletableFuture<Void> signalled = new CompletableFuture<>();
    generator.commands =
        command -> {
          if (desk.seen().uploads() == 1 && command.contains("VOLATILE,CON")) {
            uploading.complete(null);
            signalled.join();
          }
          return command;
        };
    try (Child child =
        Child.start(folder, "", "measure", "ook", "--rig", rig("symbol-rate = 1e5"))) {
      Bed.await(uploading::isDone);
      child.process().destroy();
      assertThat(child.process().waitFor(1, TimeUnit.SECONDS)).isFalse();
      signalled.complete(null);
      assertThat(child.exitCode()).isNotZero();
    }
    assertThat(desk.seen().uploads()).isGreaterThan(1);
    assertThat(desk.seen().hadAbandonedUpload()).isFalse();
    assertThat(desk.seen().isOutputOn()).isFalse();
  }
}
