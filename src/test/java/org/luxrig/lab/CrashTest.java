package org.luxrig.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.luxrig.lab.Runs.cli;
import static org.luxrig.lab.Runs.counts;
import static org.luxrig.lab.Runs.experiment;
import static org.luxrig.lab.Runs.hasCheckpoint;
import static org.luxrig.lab.Runs.rig;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.luxrig.Bed;
import org.luxrig.cli.Child;
import org.luxrig.cli.Cli;
import org.luxrig.format.Storage;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.virtual.BoardServer;
import org.luxrig.scheme.Schemes;

@Tag(Bed.LONG)
class CrashTest {
  private static final String[] STEPS = {
    "do = 'simulate'; scheme = 'ook:line=4b6b,fec=rs-15-11'; receiver = ['hard', 'soft']; channel ="
        + " 'awgn'; ebn0 = '6:11'; max-frames = 300_001",
    "do = 'simulate'; scheme = 'ook'; channel = 'awgn'; ebn0 = 12.5; min-errors = 700; max-frames"
        + " = '1G'",
    "do = 'simulate'; scheme = 'isi-free'; channel = 'brownian:tb=2,4'; min-errors = 1000"
  };

  @TempDir Path folder;

  @BeforeAll
  static void needAShell() {
    Bed.needTools("sh");
  }

  private Path out() {
    return folder.resolve("run");
  }

  private static Object[] measure(String rig, Path out) {
    return new Object[] {
      "measure",
      "ook:line=4b6b",
      "--rig",
      rig,
      "--min-errors",
      "1M",
      "--max-frames",
      200_000,
      "--out",
      out
    };
  }

  @Test
  void twentyKillsChangeNoCount() throws Exception {
    String measure =
        "do = 'measure'; scheme = 'ook:line=4b6b'; min-errors = '1M'; max-frames = 150_000; rig = '"
            + rig(folder, "")
            + "'";
    Path file =
        experiment(
            folder,
            "",
            Stream.concat(
                    Stream.of(
                        "do = 'calibrate'; rig = '" + rig(folder, "") + "'",
                        STEPS[0],
                        measure,
                        STEPS[1]),
                    Stream.of(STEPS[2], STEPS[1] + "; seed = [2, 3]"))
                .toArray(String[]::new));
    List<String> whole = counts("run", file, "--out", folder.resolve("whole"));
    Random random = new Random(1);
    int killed = 0;

    // On a fast machine a run may finish early, and then the kills go on in a new one.
    Path run = out();
    while (killed < 20) {
      try (Child child = Child.start(folder, "", "run", file, "--out", run)) {
        if (child.process().waitFor(400 + random.nextInt(2800), TimeUnit.MILLISECONDS)) {
          assertThat(child.exitCode()).as(child.output()).isZero();
          assertThat(counts("report", run)).isEqualTo(whole);
          run = folder.resolve("run" + killed);
        } else {
          killed++;
        }
      }
    }

    assertThat(counts("run", file, "--out", run)).isEqualTo(whole);
    assertThat(counts("replay", run)).containsExactly(whole.get(12));
  }

  @Test
  void aStoppedRunSaysSoKeepsOthersOutAndResumes() throws Exception {
    String rig = rig(folder, "");
    try (Child child = Child.start(folder, "", measure(rig, out()))) {
      Bed.await(() -> hasCheckpoint(out()));
      Cli second = cli(measure(rig, out()));
      // Java takes this signal as it does Ctrl-C, which a background job is deaf to.
      child.process().destroy();

      assertThat(second.code()).isEqualTo(2);
      assertThat(second.err()).contains("another luxrig is working");
      assertThat(child.exitCode()).isNotZero();
      assertThat(child.output())
          .contains("stopped. What is done is kept")
          .doesNotContain("Exception");
    }
    assertThat(cli("report", out()).out()).contains("not finished");
    Cli resumed = cli(measure(rig, out()));
    assertThat(resumed.err()).doesNotContain("Calibrating", "warning");
    assertThat(counts("report", out())).isEqualTo(counts(measure(rig, folder.resolve("whole"))));
  }

  /**
   * A limit on the size of a file makes writes fail as a full disk does: at the ledger, once it has
   * grown.
   */
  @Test
  void aFullDiskEndsWithAMessageAndARunThatResumes() throws Exception {
    Path file =
        experiment(
            folder,
            "",
            "do = 'simulate'; scheme = 'dco-ofdm'; channel = 'awgn'; ebn0 = '0:0.1:7'; min-errors ="
                + " 1");
    try (Child child = Child.start(folder, "ulimit -f 2800", "run", file, "--out", out())) {
      assertThat(child.exitCode()).as(child.output()).isEqualTo(2);
      assertThat(child.output())
          .contains("the disk is full", "the same command goes on")
          .doesNotContain("Exception");
    }

    Cli resumed = cli("run", file, "--out", out(), "--json");

    assertThat(resumed.err()).doesNotContain("[1/");
    assertThat(counts(resumed.json()))
        .isEqualTo(
            counts(
                "simulate",
                "dco-ofdm",
                "--channel",
                "awgn",
                "--ebn0",
                "0:0.1:7",
                "--min-errors",
                1));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anUnpluggedRigResumesUnlessItsRoomHasChanged(boolean moved) throws Exception {
    Bed.needPseudoTerminals();
    Path port = folder.resolve("board");
    Object[] command = measure("serial:" + port, out());
    CompletableFuture<Cli> first;
    try (BoardServer board = BoardServer.start(RigFile.load(rig(folder, "")), port)) {
      first = CompletableFuture.supplyAsync(() -> cli(command));
      Bed.await(() -> hasCheckpoint(out()) && board.device() != null);
    }
    assertThat(first.join().code()).isEqualTo(3);
    assertThat(first.join().err()).contains(port.toString(), "the same command goes on");

    try (BoardServer board =
        BoardServer.start(
            RigFile.load(
                rig(folder, moved ? "receiver.gain = 0.1; ambient.level = 3; noise.zeta = 1" : "")),
            port)) {
      Cli resumed = cli(command);

      assertThat(resumed.code()).as(board.device() + resumed.err()).isZero();
      assertThat(resumed.err().contains("the point begins again")).isEqualTo(moved);
      assertThat(resumed.err().contains("Calibrating")).isEqualTo(moved);
      assertThat(counts("replay", out())).isEqualTo(counts("report", out()));
      if (!moved) {
        assertThat(cli(command).err())
            .as("a device is measured anew once the run has finished")
            .contains("Calibrating");
      }
    }
  }

  /** The sbatch in front of the real one loses the first task of the first array. */
  @Test
  void slurmGivesTheSameCountsAndModelsThoughATaskFails() throws Exception {
    Bed.need("the cluster of .ci/with-slurm", System.getenv("LUXRIG_TEST_SLURM") != null);
    Path home = Files.createDirectory(folder.resolve("it's <a> \"$(touch pwned)\" 5%a"));
    Path file =
        experiment(
            home,
            "[slurm]; partition = 'test'; time = '10'; tasks = 6",
            STEPS[1],
            STEPS[2],
            "do = 'train'; scheme = 'vlcnet:k=3,n=4,l=4,c=2,lambda=0.4'; channel = 'awgn'; frames ="
                + " 2000; zeta = [0, 1]; out = 'my.model'",
            "do = 'simulate'; scheme = 'my-1.model'; receiver = 'ml'; channel = 'awgn'; ebn0 = 13;"
                + " max-frames = 300_001");
    Path sbatch = folder.resolve("bin/sbatch");
    Storage.write(
        sbatch,
        "#!/bin/bash\n"
            + "PATH=${PATH#*:}\n"
            + "if [[ $# -gt 1 ]] && mkdir \"$0.once\" 2>/dev/null; then set --"
            + " \"${@/--array=0/--array=1}\"; fi\n"
            + "exec sbatch \"$@\"\n");
    assertThat(sbatch.toFile().setExecutable(true)).isTrue();
    Path run = home.resolve("run");

    try (Child child =
        Child.start(
            folder,
            "cd '" + folder + "'; PATH=" + sbatch.getParent() + ":$PATH",
            "run",
            file,
            "--out",
            run,
            "--on",
            "slurm")) {
      assertThat(child.exitCode()).as(child.output()).isZero();
      assertThat(child.output()).contains("1 of the", "submitted again").doesNotContain("Training");
    }

    assertThat(counts("report", run)).isEqualTo(counts("run", file, "--out", out()));
    assertThat(Schemes.open(run.resolve("my-1.model").toString()).encode(new byte[] {1, 0, 1}))
        .isEqualTo(
            Schemes.open(out().resolve("my-1.model").toString()).encode(new byte[] {1, 0, 1}));
    try (Stream<Path> files = Files.walk(folder)) {
      assertThat(files).noneMatch(path -> path.endsWith("pwned"));
    }
  }
}
