/**
 * Parses tables of numbers in text files: their encoding, separator, decimal mark, header, units
 * and rows. {@code format.CsvReader} turns the rows into series.
 */
package org.luxrig.internal.table;
