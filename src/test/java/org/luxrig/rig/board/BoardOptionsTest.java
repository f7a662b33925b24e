package org.luxrig.rig.board;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BoardOptionsTest {
  private static final BoardInfo UNO =
      new BoardInfo("uno", "D3", "A0", 16_000_000, 768, 65_536, 768, 4, 8, 10, 512, 256, 64, 700);

  @ParameterizedTest
  @CsvSource({
    "768, 4, 768",
    "820, 4, 832",
    "1000, 4, 1024",
    "1000, 3, 1024",
    "1100, 2, 1152",
    "760, 4, 760"
  })
  void aChipLastsWholePwmPeriodsAtAnyRateThatTheBoardHas(double wanted, int hold, long divisor) {
    assertThat(new BoardOptions(256, 768, false).lockedDivisor(wanted, hold, UNO))
        .isEqualTo(divisor);
  }

  @Test
  void firmwareWithoutTheOptionalFieldsKeepsItsRates() {
    BoardOptions options = BoardOptions.decode(new Packet(Packet.INFO, 0, UNO.encode()), UNO);

    assertThat(options.lockedDivisor(801, 4, UNO)).isEqualTo(801);
    assertThat(options.streamDivisor()).isEqualTo(768);
  }
}
