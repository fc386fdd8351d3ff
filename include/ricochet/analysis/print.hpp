#pragma once

// A series as text, LaTeX or JSON.

#include <cmath>
#include <concepts>
#include <ricochet/analysis/defect.hpp>
#include <string>

namespace ricochet {
namespace detail {

/// A positive number as a fraction with a small denominator if it is one, else to six digits.
inline std::string fraction_of(double value, bool latex) {
    for (int below = 1; below <= 1000 && value < 1e6; ++below) {
        const long above = std::lround(value * below);
        if (above > 0 && std::abs(value * below - static_cast<double>(above)) < 1e-11 * below) {
            if (below == 1) {
                return text({above});
            }
            return latex ? text({"\\frac{", above, "}{", below, "}"}) : text({above, "/", below});
        }
    }
    std::string decimal = printed("%.*g", 6, value);
    if (const auto e = decimal.find('e'); latex && e != std::string::npos) {
        return text({decimal.substr(0, e), " \\cdot 10^{", std::stoi(decimal.substr(e + 1)), "}"});
    }
    return decimal;
}

inline std::string symbol_of(const series_term& term, bool latex) {
    const std::string_view d = term.derivative;
    if (!latex) {
        return text({term.field, d.empty() ? "" : "_", d});
    }
    return text({d.empty() ? "" : text({"\\partial_{", d, "} "}),
                 term.field == "rho" ? "\\rho" : text({"J_", term.field.substr(1)})});
}

inline std::string formula_of(const std::vector<series_term>& terms, bool latex) {
    std::string formula;
    for (const series_term& term : terms) {
        const bool negative = term.coefficient < 0;
        const std::string size = fraction_of(std::abs(term.coefficient), latex);
        formula += formula.empty() ? (negative ? "-" : "") : (negative ? " - " : " + ");
        formula += (size == "1" ? "" : size + " ") + symbol_of(term, latex);
    }
    return formula.empty() ? "0" : formula;
}

inline std::string formula_of(const field_derivatives& sum, bool latex) {
    std::vector<series_term> terms;
    append_terms(terms, "", sum);
    return formula_of(terms, latex);
}

inline std::string formula_of(const third_order_terms& all, double vec2::*component) {
    std::vector<series_term> terms;
    for (const auto& term : all_third_order_terms) {
        if (const double coefficient = all.*term.member.*component; coefficient != 0) {
            terms.push_back({"", term.name.substr(0, 2), term.name.substr(3), coefficient});
        }
    }
    return formula_of(terms, false);
}

}  // namespace detail

/// One sum on one line, such as "Jx + 1/2 Jx_y".
inline std::string to_text(const field_derivatives& sum) { return detail::formula_of(sum, false); }

/// Two lines, "jx = ..." and "jy = ...", with no newline at the end.
inline std::string to_text(const momentum_series& series) {
    return "jx = " + to_text(series.jx) + "\njy = " + to_text(series.jy);
}

template <std::same_as<third_order_terms> Terms>
std::string to_text(const Terms& terms) {
    return "jx = " + detail::formula_of(terms, &vec2::x) + "\njy = " + detail::formula_of(terms, &vec2::y);
}

/// An `aligned` environment, for use in math mode.
inline std::string to_latex(const momentum_series& series) {
    return "\\begin{aligned}\nj_x &= " + detail::formula_of(series.jx, true) +
           " \\\\\nj_y &= " + detail::formula_of(series.jy, true) + "\n\\end{aligned}";
}

/// An object of the terms that are not zero, to full precision: {"jx/Jx/": 1, "jx/Jx/y": 0.5, ...}.
inline std::string to_json(const momentum_series& series) {
    std::string members;
    for (const series_term& term : series.terms()) {
        members += detail::text({members.empty() ? "\"" : ", \"", term.component, "/", term.field, "/",
                                 term.derivative,
                                 "\": ", detail::require_finite("a coefficient", term.coefficient)});
    }
    return "{" + members + "}";
}

}  // namespace ricochet
