package org.luxrig.internal.virtual.instruments;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.luxrig.InputException;
import org.luxrig.internal.virtual.RoomChange;
import org.luxrig.internal.virtual.VirtualFrontEnd;
import org.luxrig.rig.RigFile;

/** A virtual generator and oscilloscope with a virtual rig's light path between them. */
public final class InstrumentPair {
  /** The one model that is both. */
  public static final String RED_PITAYA = "red-pitaya";

  private static final Map<String, Instrument.Model> GENERATORS =
      new TreeMap<>(
          Map.of(
              "keysight-33500",
              (wiring, errors) -> new Keysight33500(wiring),
              "rigol-dg1000z",
              (wiring, errors) -> new RigolDg1000z(wiring),
              "siglent-sdg1000x",
              SiglentSdg1000x::new,
              "tektronix-afg",
              (wiring, errors) -> new TektronixAfg(wiring),
              RED_PITAYA,
              (wiring, errors) -> new RedPitayaGenerator(wiring)));

  private static final Map<String, Instrument.Model> SCOPES =
      new TreeMap<>(
          Map.of(
              "keysight-infiniivision",
              (wiring, errors) -> new KeysightInfiniiVision(wiring),
              "rigol-ds1000z",
              (wiring, errors) -> new RigolDs1000z(wiring),
              "rigol-dho",
              (wiring, errors) -> new RigolDho(wiring),
              "siglent-sds1000x",
              SiglentSds1000x::new,
              "tektronix-mso",
              TektronixMso::new,
              RED_PITAYA,
              (wiring, errors) -> new RedPitayaScope(wiring)));

  private final Observations observations;
  private final Instrument generator;
  private final Instrument scope;
  private final double symbolRateHz;

  /** Switches both on. Two Red Pitayas are one and the same instrument. */
  public InstrumentPair(RigFile file, String generatorName, String scopeName) {
    Instrument.Model generatorModel = model(GENERATORS, generatorName, "generator");
    Instrument.Model scopeModel = model(SCOPES, scopeName, "oscilloscope");
    if (!file.isVirtual()) {
      throw file.settings()
          .error(
              "kind", "must be virtual for a rig to be served as instruments; try --rig virtual");
    }
    VirtualFrontEnd frontEnd = VirtualFrontEnd.read(file);
    Wiring wiring = new Wiring(RoomChange.readForInstruments(file, frontEnd));
    file.settings().rejectUnknown();
    observations = wiring.log;
    symbolRateHz = frontEnd.symbolRateHz();
    boolean one = generatorName.equals(RED_PITAYA) && scopeName.equals(RED_PITAYA);
    generator =
        new Instrument(wiring, one ? List.of(generatorModel, scopeModel) : List.of(generatorModel));
    scope = one ? generator : new Instrument(wiring, List.of(scopeModel));
  }

  private static Instrument.Model model(
      Map<String, Instrument.Model> models, String name, String kind) {
    Instrument.Model model = models.get(name);
    if (model == null) {
      throw new InputException(
          "there is no virtual %s called '%s'; choose one of %s"
              .formatted(kind, name, String.join(", ", models.keySet())));
    }
    return model;
  }

  public Instrument generator() {
    return generator;
  }

  public Instrument scope() {
    return scope;
  }

  /** A live view. */
  public Observations observations() {
    return observations;
  }

  /** The rate at which the rig file describes the light path. */
  public double symbolRateHz() {
    return symbolRateHz;
  }
}
