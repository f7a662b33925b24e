package org.luxrig.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.luxrig.Bed;
import org.luxrig.cli.Cli;
import org.luxrig.lab.Setup;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.interactions.Actions;

class PageTest {
  @TempDir Path runs;

  @Test
  @Tag(Bed.LONG)
  void aNewcomerAimsCalibratesMovesAdaptsAndSends() throws Exception {
    for (String channel : List.of("awgn", "factory-d1")) {
      Cli.run(
              "simulate",
              "ook",
              "--channel",
              channel,
              "--ebn0",
              "5,8",
              "--out",
              runs.resolve(channel.equals("awgn") ? "a<b>&c" : channel).toString(),
              "--json")
          .json();
    }
    try (BenchServer server =
            new BenchServer(
                "virtual",
                Setup.open("vlcnet-factory-d6", null),
                new BenchServer.Options(
                    "127.0.0.1", 0, List.of(), "sixteen-letters-at-least", runs),
                Bed.job(1));
        Browser page = new Browser(server.url())) {
      // The rig's file has 18.5 dB in the dark, and its shot noise takes about 1.3 dB of that.
      page.await("status", "Live"::equals);
      assertThat(page.number("snr")).isBetween(15.5, 18.7);
      page.delayPosts(5);
      page.tabTo(
          "amplitude",
          Keys.PAGE_DOWN,
          Keys.PAGE_DOWN,
          Keys.PAGE_DOWN,
          Keys.PAGE_DOWN,
          Keys.PAGE_DOWN);
      page.await("amplitude-shown", "50%"::equals);
      // A request that was overtaken would have arrived by now.
      Thread.sleep(1000);
      assertThat(page.text("amplitude-shown")).isEqualTo("50%");
      assertThat(page.number("snr")).isBetween(10.0, 13.3);
      page.tabTo("amplitude", Keys.END);
      page.await("amplitude-shown", "100%"::equals);

      page.tabTo("calibrate", Keys.ENTER);
      page.await("after", text -> !text.equals("–"));
      assertThat(page.number("after")).isBetween(1e-3, 4e-3);
      page.await("interval", text -> text.contains("frames") && text.contains("95%"));

      new Actions(page.driver).dragAndDrop(page.find("photodiode"), page.find("floor")).perform();
      page.await("place", text -> text.matches("Receiver at x 2\\.[45]. m, y 2\\.[45]. m"));
      Bed.await(() -> page.number("snr") > 22);
      page.tabTo(
          "photodiode",
          Keys.ARROW_LEFT.toString().repeat(5) + Keys.ARROW_DOWN.toString().repeat(5));
      page.await("place", text -> text.matches("Receiver at x 1\\.2. m, y 1\\.2. m"));
      Bed.await(() -> page.number("snr") < page.number("peak") - 3);
      // The old calibration alone would lose more than 3% of the frames here.
      page.await("interval", text -> text.matches(".* of \\d\\d,\\d+ frames"));
      assertThat(page.number("fer")).isLessThan(3e-3);

      page.tabTo("adapt", Keys.ENTER);
      page.await("comparison-title", text -> text.contains("adapting"));
      assertThat(page.number("after")).isLessThan(1e-3);

      String message = "Let there be light: 1 < 2, 0.55 µm, <b>";
      page.await("status", "Live"::equals);
      page.tabTo("text", message, Keys.ENTER);
      page.await("arrived", message::equals);
      page.await("interval", text -> text.matches(".* of \\d\\d,\\d+ frames"));
      assertThat(page.number("fer")).isLessThan(3e-3);

      looksRight(page);
      page.tabTo("light-off", Keys.ENTER);
      page.await("status", "Dark"::equals);
      assertThat(page.text("snr")).isEqualTo("–");
      page.delayPosts(3);
      page.driver.executeScript(
          "['light-on', 'light-off'].forEach((id) => document.getElementById(id).click())");
      Thread.sleep(1500);
      page.await("status", "Dark"::equals);
      assertThat(page.driver.manage().logs().get("browser").getAll()).isEmpty();
      overlaysRuns(page);
    }
  }

  private static void looksRight(Browser page) throws InterruptedException {
    for (String theme : List.of("dark", "light")) {
      for (int width : List.of(390, 1280)) {
        page.look(width, width < 1000 ? 3150 : 1200, theme);
        // A resize replaces the canvas, so it is found and measured in one step.
        String fits =
            "return document.querySelector('#trace canvas')?.offsetWidth ==="
                + " document.getElementById('trace').offsetWidth";
        Bed.await(() -> Boolean.TRUE.equals(page.driver.executeScript(fits)));
        assertThat((Long) page.driver.executeScript("return document.documentElement.scrollWidth"))
            .isLessThanOrEqualTo(width);
        assertThat(
                page.driver
                    .findElement(By.tagName("body"))
                    .getCssValue("color")
                    .contains("27, 31, 36"))
            .isEqualTo(theme.equals("light"));
        page.picture(theme + "-" + width);
      }
    }
  }

  private static void overlaysRuns(Browser page) throws InterruptedException {
    assertThat(page.text("runs")).contains("a<b>&c", "factory-d1", "luxrig simulation");
    page.find("runs").findElements(By.tagName("input")).forEach(WebElement::click);
    String bench = page.driver.getWindowHandle();
    page.find("overlay").click();
    Bed.await(() -> page.driver.getWindowHandles().size() == 2);
    page.driver.getWindowHandles().stream()
        .filter(handle -> !handle.equals(bench))
        .forEach(page.driver.switchTo()::window);
    Bed.await(() -> page.driver.findElements(By.tagName("svg")).size() == 2);
    assertThat(page.driver.findElement(By.tagName("body")).getText())
        .contains("2 runs", "a<b>&c, awgn, 5 dB", "factory-d1, 8 dB");
  }
}
