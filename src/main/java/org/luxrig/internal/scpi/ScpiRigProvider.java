package org.luxrig.internal.scpi;

import java.time.Duration;
import java.util.function.Function;
import org.luxrig.Progress;
import org.luxrig.rig.Clocking;
import org.luxrig.rig.Rig;
import org.luxrig.rig.RigFile;
import org.luxrig.rig.RigProvider;
import org.luxrig.rig.Role;

/** Opens {@code kind = "scpi"} rigs. */
public final class ScpiRigProvider implements RigProvider {
  private static final double USUAL_SYMBOL_RATE_HZ = 1e6;
  private static final int USUAL_SAMPLES_PER_CHIP = 4;

  @Override
  public String kind() {
    return "scpi";
  }

  @Override
  public Function<Progress, Rig> prepare(RigFile file) {
    if (file.role() != Role.BOTH) {
      throw file.settings()
          .error("kind", "is scpi, which has both ends already, and cannot be half of a split rig");
    }
    GeneratorSettings generator = GeneratorSettings.read(file);
    ScopeSettings scope = ScopeSettings.read(file);
    double seconds = file.settings().quantity("timeout", "s", 4, 0.1, 3600);
    Duration timeout = Duration.ofMillis((long) (1e3 * seconds));
    return progress -> {
      OpenDevices opened = new OpenDevices();
      try {
        return open(file, generator, scope, timeout, opened, progress);
      } catch (RuntimeException e) {
        opened.close();
        throw e;
      }
    };
  }

  /** The generator comes first, so that its output is off whatever fails afterwards. */
  private static Rig open(
      RigFile file,
      GeneratorSettings generatorSettings,
      ScopeSettings scopeSettings,
      Duration timeout,
      OpenDevices opened,
      Progress progress) {
    int perChip = file.samplesPerChip(USUAL_SAMPLES_PER_CHIP);
    Clocking clocking = new Clocking(perChip * file.symbolRateHz(USUAL_SYMBOL_RATE_HZ), perChip);
    Connection first = generatorSettings.at().connect(timeout);
    opened.add(first::close);
    Instrument sending = generatorSettings.at().identify(first);
    Generator generator = new Generator(sending, generatorSettings, file, progress);
    opened.add(generator::close);
    generator.setUp(clocking.symbolRateHz());

    // An instrument that is both may serve only one connection.
    boolean shared = scopeSettings.at().address().text().equalsIgnoreCase(first.address().text());
    Connection second = shared ? first : scopeSettings.at().connect(timeout);
    opened.addToCloseLast(second::close);
    Instrument receiving = scopeSettings.at().identify(second);
    ScopeSettings.Trigger trigger = scopeSettings.trigger();
    if (trigger == ScopeSettings.Trigger.AUTO) {
      boolean both =
          receiving.identity().equals(sending.identity())
              && receiving.dialect().hasCommands("trigger-generator");
      trigger = both ? ScopeSettings.Trigger.GENERATOR : ScopeSettings.Trigger.LOOP;
    } else if (trigger == ScopeSettings.Trigger.EXTERNAL
        && !receiving.dialect().hasCommands("trigger-external")) {
      throw file.settings()
          .error(
              ScopeSettings.TRIGGER,
              "is external, but this oscilloscope has no such input; give the number of a channel");
    }
    Oscilloscope scope = new Oscilloscope(receiving, scopeSettings, trigger, clocking);
    return new ScpiRig(generator, scope, clocking, file, opened::close);
  }
}
