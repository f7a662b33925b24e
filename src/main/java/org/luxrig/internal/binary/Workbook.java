package org.luxrig.internal.binary;

import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.xml.stream.Location;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.luxrig.internal.table.SizeLimits;
import org.luxrig.internal.table.TableSource;
import org.luxrig.internal.table.TextDecoding;

/** The sheets of an Excel workbook, and the strings and number formats that they share. */
public final class Workbook {
  private static final String BOOK = "xl/workbook.xml";
  private static final String RELATIONS = "xl/_rels/workbook.xml.rels";
  private static final long MOST_XML_BYTES = 1L << 30;

  /** Sheets of numbers pack about tenfold, so more than this is made to waste time. */
  private static final int HIGHEST_PACKING = 100;

  private static final long XML_BYTES_AT_ANY_PACKING = 1 << 24;

  private final TableSource source;
  private final ZipArchive archive;
  private final Map<String, String> entryBySheet = new LinkedHashMap<>();
  private final List<String> strings = new ArrayList<>();
  private final List<Boolean> dateStyles = new ArrayList<>();
  private final long mostBytes;
  private long unpacked;

  /** What is done at the start of each element of an entry. */
  interface ElementSink {
    void accept(XMLStreamReader xml) throws XMLStreamException, IOException;
  }

  public Workbook(TableSource source, ZipArchive archive, long fileBytes) {
    this.source = source;
    this.archive = archive;
    mostBytes = Math.min(MOST_XML_BYTES, XML_BYTES_AT_ANY_PACKING + HIGHEST_PACKING * fileBytes);
    Map<String, String> sheetsById = new HashMap<>();
    Map<String, String> partsByKind = new HashMap<>();
    parse(
        RELATIONS,
        xml -> {
          String kind =
              attribute(xml, "Type").substring(attribute(xml, "Type").lastIndexOf('/') + 1);
          String target = attribute(xml, "Target");
          String entry = target.startsWith("/") ? target.substring(1) : "xl/" + target;
          partsByKind.put(kind, entry);
          if (kind.equals("worksheet")) {
            sheetsById.put(attribute(xml, "Id"), entry);
          }
        });
    parse(
        BOOK,
        xml -> {
          String entry = sheetsById.get(attribute(xml, "id"));
          if (xml.getLocalName().equals("sheet") && entry != null) {
            entryBySheet.put(attribute(xml, "name"), entry);
          }
        });
    SizeLimits.check(source.path(), 0, entryBySheet.size());
    Optional.ofNullable(partsByKind.get("sharedStrings")).ifPresent(this::readStrings);
    Optional.ofNullable(partsByKind.get("styles")).ifPresent(this::readStyles);
  }

  public static boolean recognises(ZipArchive archive) {
    return archive.has(BOOK);
  }

  public List<String> sheets() {
    return List.copyOf(entryBySheet.keySet());
  }

  /** Writes a sheet as text with tabs, a line for each row, and tells whether it has any digit. */
  public boolean write(String sheet, Writer text) {
    String entry = Objects.requireNonNull(entryBySheet.get(sheet));
    SheetText cells =
        new SheetText(
            strings,
            dateStyles,
            Objects.requireNonNullElse(source.decimalMark(), '.'),
            archive.size(entry),
            text);
    parse(entry, cells);
    return cells.finish();
  }

  private void readStrings(String entry) {
    parse(
        entry,
        xml -> {
          if (xml.getLocalName().equals("si")) {
            strings.add(content(xml));
          }
        });
  }

  private void readStyles(String entry) {
    Map<String, Boolean> custom = new HashMap<>();
    AtomicBoolean ofCells = new AtomicBoolean();
    parse(
        entry,
        xml -> {
          String id = attribute(xml, "numFmtId");
          switch (xml.getLocalName()) {
            case "numFmt" -> custom.putIfAbsent(id, showsTime(attribute(xml, "formatCode")));
            case "cellXfs", "cellStyleXfs" -> ofCells.set(xml.getLocalName().equals("cellXfs"));
            case "xf" -> {
              if (ofCells.get()) {
                dateStyles.add(
                    custom.getOrDefault(id, id.matches("1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8]")));
              }
            }
            default -> {}
          }
        });
  }

  /** Whether a format has a field of a date or a time, outside its literals and colours. */
  private static boolean showsTime(String format) {
    return format.length() < 256
        && format
            .replaceAll("\"[^\"]*\"|[\\\\_*].|\\[[^\\]]*\\]|(?i)general|standard", "")
            .matches("(?is).*[ymdhs].*");
  }

  private void parse(String entry, ElementSink sink) {
    unpacked += archive.size(entry);
    if (unpacked > mostBytes) {
      throw source.refusal(
          "unpacks to more than %s bytes in %s, which is the limit for a workbook of its size; save the sheet as CSV"
              .formatted(mostBytes, TextDecoding.excerpt(entry)));
    }
    // The checksum comes first, since the JDK's parser prints some faults on standard error.
    archive.read(entry, stream -> stream.transferTo(OutputStream.nullOutputStream()));
    archive.read(
        entry,
        stream -> {
          XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
          factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
          factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
          try {
            XMLStreamReader xml = factory.createXMLStreamReader(stream);
            while (xml.hasNext()) {
              int event = xml.next();
              if (event == XMLStreamConstants.DTD) {
                throw new IOException("it declares a document type, which no workbook does");
              } else if (event == XMLStreamConstants.START_ELEMENT) {
                sink.accept(xml);
              }
            }
          } catch (XMLStreamException e) {
            Location place = e.getLocation();
            throw new IOException(
                "it is not valid XML"
                    + (place == null ? "" : " at character " + place.getCharacterOffset()),
                e);
          }
          return entry;
        });
  }

  static String attribute(XMLStreamReader xml, String name) {
    return Objects.requireNonNullElse(xml.getAttributeValue(null, name), "");
  }

  /**
   * Reads a cell or a string to its end, and gives its value without formulae or phonetic guides.
   */
  static String content(XMLStreamReader xml) throws XMLStreamException {
    StringBuilder text = new StringBuilder();
    boolean guide = false;
    for (int depth = 1; depth > 0; ) {
      int event = xml.next();
      if (event == XMLStreamConstants.END_ELEMENT) {
        depth--;
      } else if (event == XMLStreamConstants.START_ELEMENT) {
        String name = xml.getLocalName();
        guide |= name.equals("rPh");
        if (!guide && (name.equals("v") || name.equals("t"))) {
          text.append(xml.getElementText());
        } else {
          depth++;
        }
      }
    }
    return text.toString();
  }
}
