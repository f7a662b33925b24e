package org.luxrig.internal.scpi;

import java.util.EmptyStackException;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import net.objecthunter.exp4j.Expression;
import net.objecthunter.exp4j.ExpressionBuilder;
import net.objecthunter.exp4j.function.Functions;
import org.luxrig.InputException;

/** Arithmetic on named values, such as {@code (code - yref) * yinc}. */
record Formula(String text, Set<String> names) {
  private static final Pattern NAME = Pattern.compile("(?<![\\w.])[A-Za-z_]\\w*");

  static Formula parse(String text) {
    Set<String> names =
        NAME.matcher(text)
            .results()
            .map(MatchResult::group)
            .filter(name -> Functions.getBuiltinFunction(name) == null)
            .collect(Collectors.toSet());
    Formula formula = new Formula(text, names);
    boolean valid;
    try {
      valid = formula.expression().validate(false).isValid();
    } catch (IllegalArgumentException | EmptyStackException e) {
      valid = false;
    }
    if (!valid) {
      throw new InputException(
          "'" + text + "' is not a formula; write one such as (code - yref) * yinc");
    }
    return formula;
  }

  private Expression expression() {
    return new ExpressionBuilder(text).variables(names).implicitMultiplication(false).build();
  }

  /** Its value, or NaN if it divides by zero. */
  double evaluate(ToDoubleFunction<String> values) {
    Expression expression = expression();
    names.forEach(name -> expression.setVariable(name, values.applyAsDouble(name)));
    try {
      return expression.evaluate();
    } catch (ArithmeticException e) {
      return Double.NaN;
    }
  }
}
