package org.luxrig.rig.serial;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.anyString;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.mockStatic;
import static org.mockito.Mockito.when;

import com.fazecast.jSerialComm.SerialPort;
import org.junit.jupiter.api.Test;
import org.luxrig.cli.Cli;
import org.mockito.MockedStatic;

/** Root may open anything, so this fault cannot be staged for real wherever tests run. */
class PermissionTest {
  @Test
  void aPortWithoutPermissionEndsWithTheRemedy() {
    SerialPort port = mock(SerialPort.class);
    when(port.getLastErrorCode()).thenReturn(13);
    try (MockedStatic<SerialPort> library = mockStatic(SerialPort.class)) {
      library.when(() -> SerialPort.getCommPort(anyString())).thenReturn(port);

      Cli result = Cli.run("check", "--rig", "serial:ttyACM0");

      assertThat(result.code()).isEqualTo(3);
      assertThat(result.out()).containsPattern("port +failed");
      assertThat(result.err()).contains("ttyACM0: permission denied", "dialout");
    }
  }
}
