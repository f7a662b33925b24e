package org.luxrig.scheme.ofdm;

import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.luxrig.code.fec.Coding;
import org.luxrig.format.Json;
import org.luxrig.format.Settings;
import org.luxrig.neural.Network;
import org.luxrig.scheme.LearnedScheme;
import org.luxrig.scheme.Trained;
import org.luxrig.scheme.Transfer;
import org.luxrig.signal.Fir;

/**
 * A trained O-OFDMNet. Its error correction plays no part in training, so a model can be used with
 * another code.
 */
final class OOfdmNet extends ModemScheme implements LearnedScheme {
  private static final String TRANSMITTER = "transmitter/";
  private static final String MANIFEST = "oofdmnet.json";
  private static final String FORMAT = "luxrig-oofdmnet";

  private final NetModem converters;

  OOfdmNet(NetModem converters) {
    super(converters.spec().toString(), converters, converters.spec().coding(), false);
    this.converters = converters;
  }

  NetModem converters() {
    return converters;
  }

  static OOfdmNet load(NetSpec size, Fir trainedResponse, Map<String, byte[]> parts) {
    double ceiling =
        Settings.json(MANIFEST, parts.getOrDefault(MANIFEST, new byte[0]), FORMAT, 1)
            .number("ceiling", 1, 1e-6, 1);
    Map<String, byte[]> transmitter = new HashMap<>();
    parts.forEach(
        (name, content) -> {
          if (name.startsWith(TRANSMITTER)) {
            transmitter.put(name.substring(TRANSMITTER.length()), content);
          }
        });
    return new OOfdmNet(
        new NetModem(
            size,
            Network.stored(() -> size.transmitter(0), transmitter, size.toString()),
            ceiling,
            Network.stored(() -> size.receiver(0), parts, size.toString()),
            trainedResponse));
  }

  @Override
  public Map<String, byte[]> parts() {
    Map<String, byte[]> parts = new HashMap<>(converters.receiver().parts());
    converters
        .transmitter()
        .parts()
        .forEach((name, content) -> parts.put(TRANSMITTER + name, content));
    Json manifest =
        new Json().put("format", FORMAT).put("version", 1).put("ceiling", converters.ceiling());
    parts.put(MANIFEST, (manifest + "\n").getBytes(StandardCharsets.UTF_8));
    return parts;
  }

  @Override
  public LearnedScheme recoded(Settings keys) {
    NetSpec old = converters.spec();
    Coding coding = ModemSpec.coding(keys, converters.bits(), converters.bits());
    keys.rejectUnknown();
    return new OOfdmNet(
        new NetModem(
            new NetSpec(old.prefix(), old.bits(), old.clipDb(), coding),
            converters::transmitter,
            converters.ceiling(),
            converters::receiver,
            trainedResponse()));
  }

  @Override
  public Fir trainedResponse() {
    return converters.trainedResponse();
  }

  @Override
  public Optional<Fir> expectedResponse(String receiver) {
    return receiver.equals(ModemScheme.BEST) ? Optional.empty() : Optional.of(trainedResponse());
  }

  @Override
  public Trained retrained(Transfer transfer) {
    return NetTransfer.run(this, transfer);
  }
}
