package org.luxrig.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.luxrig.Bed;
import org.luxrig.format.Quantities;
import org.luxrig.format.Storage;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;

/** Headless Chromium on a bench's page. */
final class Browser implements AutoCloseable {
  private static final Logger SELENIUM = Logger.getLogger("org.openqa.selenium");

  final ChromeDriver driver;

  Browser(String url) {
    Bed.needTools("chromium", "chromedriver");
    SELENIUM.setLevel(Level.SEVERE);
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(Bed.tool("chromium").orElseThrow().toFile())
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--disable-dev-shm-usage");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    options.setCapability("goog:loggingPrefs", Map.of("browser", "SEVERE"));
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(Bed.tool("chromedriver").orElseThrow().toFile())
                .build(),
            options);
    look(1280, 1100, "light");
    driver.get(url);
  }

  void look(int width, int height, String theme) {
    driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    driver.executeCdpCommand(
        "Emulation.setEmulatedMedia",
        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", theme))));
  }

  WebElement find(String id) {
    return driver.findElement(By.id(id));
  }

  String text(String id) {
    return find(id).getText();
  }

  /** A number as it is shown, or NaN for a dash. An upper bound counts as its value. */
  double number(String id) {
    return Quantities.plain(text(id).replace('−', '-').replace("< ", "")).orElse(Double.NaN);
  }

  void await(String id, Predicate<String> wanted) throws InterruptedException {
    try {
      Bed.await(() -> wanted.test(text(id)));
    } catch (AssertionError e) {
      throw new AssertionError(
          id + " never came; the page says: " + driver.findElement(By.tagName("body")).getText(),
          e);
    }
  }

  /** Moves the focus on with the Tab key until it is at an element, and types there. */
  void tabTo(String id, CharSequence... keys) {
    for (int presses = 0; !driver.switchTo().activeElement().equals(find(id)); presses++) {
      assertThat(presses).as("presses of Tab to reach %s", id).isLessThan(60);
      new Actions(driver).sendKeys(Keys.TAB).perform();
    }
    new Actions(driver).sendKeys(keys).perform();
  }

  /** Holds the page's next posts back, each less than the one before, as a busy network may. */
  void delayPosts(int count) {
    driver.executeScript(
        """
        let left = arguments[0];
        const direct = window.fetch;
        window.fetch = async (url, options) => {
          if (options.method === 'POST' && left > 0) {
            await new Promise((resume) => setTimeout(resume, 150 * left--));
          }
          return direct(url, options);
        };\
        """,
        count);
  }

  /** Leaves a picture in the build folder, for people to look at. */
  void picture(String name) {
    Storage.write(
        Path.of("target/screenshots", name + ".png"), driver.getScreenshotAs(OutputType.BYTES));
  }

  @Override
  public void close() {
    driver.quit();
  }
}
