package org.luxrig.internal.binary;

import java.util.List;

/**
 * What a binary file holds.
 *
 * @param format what the file turned out to be, in words
 */
public record Traces(String format, List<Trace> all) {}
