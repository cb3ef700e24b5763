/* MinML for C++17. This header is all there is to it, and it calls only minml.h.
 *
 *     minml::Machine m;
 *     m.define("add", [](int a, int b) { return a + b; });
 *     int sum = m.eval<int>("add (1, 2)");
 *
 * ML types come from C++ ones: see docs/cpp.md. A failure throws minml::Error. To get it as a value
 * instead, ask for a minml::Result<T> in place of a T. Without exceptions, whatever would throw
 * returns a Result. */
#ifndef MINML_HPP
#define MINML_HPP

#include "minml.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
#define MINML_EXCEPTIONS 1
#define MINML_FLAVOUR with_exceptions
#else
#define MINML_EXCEPTIONS 0
#define MINML_FLAVOUR without_exceptions
#endif

namespace minml {

/* ---- Describing a host's types ---- */

namespace description {
struct None {};
struct Object {
    const char *name;
};
template <class Enum, std::size_t Count> struct Enumeration {
    const char *name;
    std::array<const char *, Count> constructors;
    std::array<Enum, Count> values;
};
template <class... Members> struct Record {
    std::array<const char *, sizeof...(Members)> labels;
    std::tuple<Members...> members;
};

template <class Pairs, std::size_t... I>
constexpr auto record_of(const Pairs &pairs, std::index_sequence<I...>) {
    return Record<std::tuple_element_t<2 * I + 1, Pairs>...>{{std::get<2 * I>(pairs)...},
                                                             {std::get<2 * I + 1>(pairs)...}};
}

template <class Pairs, std::size_t... I>
constexpr auto enumeration_of(const char *name, const Pairs &pairs, std::index_sequence<I...>) {
    return Enumeration<std::tuple_element_t<1, Pairs>, sizeof...(I)>{
        name, {std::get<2 * I>(pairs)...}, {std::get<2 * I + 1>(pairs)...}};
}
} // namespace description

/* Says what ML sees of a struct, an enum or a class. Specialise it with one of the three below:
 *
 *     template <> inline constexpr auto minml::type<Player> = minml::object("Player.t"); */
template <class T> inline constexpr auto type = description::None{};

/* A record, which is copied: record("x", &Vec::x, "y", &Vec::y). */
template <class... Pairs> constexpr auto record(Pairs... pairs) {
    static_assert(sizeof...(Pairs) > 0 && sizeof...(Pairs) % 2 == 0, "give labels and members");
    return description::record_of(std::tuple(pairs...),
                                  std::make_index_sequence<sizeof...(Pairs) / 2>());
}

/* A datatype: enumeration("Key.t", "Left", Key::left, "Right", Key::right). */
template <class... Pairs> constexpr auto enumeration(const char *name, Pairs... pairs) {
    static_assert(sizeof...(Pairs) > 0 && sizeof...(Pairs) % 2 == 0, "give names and values");
    return description::enumeration_of(name, std::tuple(pairs...),
                                       std::make_index_sequence<sizeof...(Pairs) / 2>());
}

/* An abstract eqtype, whose values point to the objects. */
constexpr description::Object object(const char *name) { return {name}; }

/* Files that are built with and without exceptions can be linked together, but share no types. */
inline namespace MINML_FLAVOUR {

class Machine;
class Value;
template <class T> class Result;

namespace detail {

/* What a machine's data pointer points to. Values share it, and so know when it has been closed. */
struct Core : std::enable_shared_from_this<Core> {
    minml_machine *m = nullptr;
    void *data = nullptr;
    /* The last C++ exception that left a host function, and the Fail that stands for it. */
    std::exception_ptr thrown;
    minml_value stand_in = 0;
};

inline Core &core_of(minml_machine *m) { return *static_cast<Core *>(minml_get_data(m)); }

template <class T> using Plain = std::remove_cv_t<std::remove_reference_t<T>>;
template <class T> inline constexpr bool never = false;
template <class T> inline constexpr bool is_result = false;
template <class T> inline constexpr bool is_result<Result<T>> = true;

template <class T> struct Payload { using Type = T; };
template <class T> struct Payload<Result<T>> { using Type = T; };
template <class T> using PayloadOf = typename Payload<T>::Type;

/* Releases the handles that conversions make. */
class Scope {
  public:
    explicit Scope(minml_machine *m) : m_(m), scope_(minml_open_scope(m)) {}
    Scope(const Scope &) = delete;
    Scope &operator=(const Scope &) = delete;
    ~Scope() {
        if (scope_) minml_close_scope(m_, scope_);
    }
    explicit operator bool() const { return scope_ != 0; }

  private:
    minml_machine *m_;
    minml_scope scope_;
};

} // namespace detail

/* What a function gives that can fail: a T, unless there are no exceptions to throw. */
template <class T>
using Outcome = std::conditional_t<MINML_EXCEPTIONS || detail::is_result<T>, T, Result<T>>;

/* ---- Values and failures ---- */

/* A handle that frees itself. It may outlive its machine, and is then empty. */
class Value {
  public:
    Value() = default;
    /* Keeps what a handle of minml.h holds, and leaves that handle as it is. */
    Value(minml_machine *m, minml_value handle)
        : core_(detail::core_of(m).shared_from_this()),
          handle_(handle ? minml_keep(m, handle) : 0) {}
    Value(const Value &other)
        : core_(other.core_), handle_(other ? minml_keep(other.machine(), other.handle_) : 0) {}
    Value(Value &&other) noexcept
        : core_(std::move(other.core_)), handle_(std::exchange(other.handle_, 0)) {}
    Value &operator=(Value other) noexcept {
        std::swap(core_, other.core_);
        std::swap(handle_, other.handle_);
        return *this;
    }
    ~Value() {
        if (*this) minml_release(core_->m, handle_);
    }

    explicit operator bool() const { return handle_ != 0 && machine(); }
    minml_value raw() const { return *this ? handle_ : 0; }
    minml_machine *machine() const { return core_ ? core_->m : nullptr; }

    /* As ML would write the value, and its type; "" if there is none. */
    std::string show() const { return text(minml_show); }
    std::string type() const { return text(minml_type_of); }

    template <class T> Outcome<T> as() const;
    /* Applies a function to its arguments, as a tuple if there are several. */
    template <class T = Value, class... Arguments> Outcome<T> call(Arguments &&...arguments) const;
    /* Goes on with a pause, which is given () if there is no argument. */
    template <class T = Value, class... Argument> Outcome<T> resume(Argument &&...argument) const;

  private:
    std::string text(const char *(*ask)(minml_machine *, minml_value)) const {
        const char *answer = *this ? ask(machine(), handle_) : nullptr;
        return answer ? answer : "";
    }

    std::shared_ptr<detail::Core> core_;
    minml_value handle_ = 0;
};

/* Any status but MINML_OK, pauses included. From a host function it goes back to the script. */
class Error : public std::exception {
  public:
    /* One that a script sees as `Fail message`. */
    explicit Error(std::string message, minml_status status = MINML_EXCEPTION)
        : status_(status), message_(std::move(message)) {}
    /* The machine's last failure. `value` is the result that came with it, if any did. */
    explicit Error(minml_machine *m, minml_value value = 0)
        : status_(minml_error_status(m)), message_(minml_error_message(m)) {
        minml_value raised = value ? 0 : minml_error_exception(m);
        value_ = std::make_shared<const Value>(m, value ? value : raised);
        minml_release(m, raised);
        const detail::Core &core = detail::core_of(m);
        if (*value_ && core.stand_in && minml_same(m, value_->raw(), core.stand_in))
            cause_ = core.thrown;
    }

    minml_status status() const { return status_; }
    const char *what() const noexcept override { return message_.c_str(); }
    /* The ML exception, or the continuation of a pause; otherwise empty. */
    Value value() const { return value_ ? *value_ : Value(); }
    bool is_pause() const {
        return status_ == MINML_SUSPENDED || status_ == MINML_WAITING ||
               status_ == MINML_OUT_OF_FUEL || status_ == MINML_INTERRUPTED;
    }
    /* The C++ exception that a host function threw, if this is that exception coming back. */
    std::exception_ptr cause() const { return cause_; }

    /* Throws the cause if there is one, and otherwise this. Without exceptions it aborts. */
    [[noreturn]] void raise() const {
#if MINML_EXCEPTIONS
        if (cause_) std::rethrow_exception(cause_);
        throw *this;
#else
        std::abort();
#endif
    }

  private:
    minml_status status_;
    std::string message_;
    std::shared_ptr<const Value> value_; /* so that to copy an Error never calls the machine */
    std::exception_ptr cause_;
};

/* A T or an Error. To take the T from one that has none raises the error. */
template <class T> class [[nodiscard]] Result {
    using Held = std::conditional_t<std::is_reference_v<T>,
                                    std::reference_wrapper<std::remove_reference_t<T>>, T>;

  public:
    template <class U = T, std::enable_if_t<std::is_convertible_v<U, Held>, int> = 0>
    Result(U &&value) // NOLINT(bugprone-forwarding-reference-overload)
        : state_(std::in_place_index<0>, std::forward<U>(value)) {}
    Result(Error error) : state_(std::in_place_index<1>, std::move(error)) {}

    explicit operator bool() const { return state_.index() == 0; }
    minml_status status() const { return *this ? MINML_OK : error().status(); }
    /* Only if there is one. */
    const Error &error() const { return *std::get_if<1>(&state_); }

    T &operator*() & {
        if (!*this) error().raise();
        return *std::get_if<0>(&state_);
    }
    T operator*() && { return std::forward<T>(**this); }
    std::remove_reference_t<T> *operator->() { return std::addressof(**this); }

  private:
    std::variant<Held, Error> state_;
};

template <> class [[nodiscard]] Result<void> {
  public:
    Result() = default;
    Result(Error error) : error_(std::move(error)) {}

    explicit operator bool() const { return !error_; }
    minml_status status() const { return error_ ? error_->status() : MINML_OK; }
    const Error &error() const { return *error_; } // NOLINT(bugprone-unchecked-optional-access)
    void operator*() const {
        if (error_) error_->raise();
    }

  private:
    std::optional<Error> error_;
};

/* ---- Conversions ----
 *
 * Converter<T> has these members, and can be specialised for more types:
 *
 *     static std::string type();                       the ML type, or "" if it has no one type
 *     static std::optional<T> read(minml_machine *, minml_value);
 *     static minml_value make(minml_machine *, const T &);
 *
 * The last two give nothing or 0 on failure, with the reason as the machine's last error. */
template <class T, class = void> struct Converter {
    static_assert(detail::never<T>, "this type has no ML type: specialise minml::type for it");
};

/* The ML type of a C++ one, as text. */
template <class T> std::string type_name() {
    if constexpr (std::is_void_v<detail::PayloadOf<T>>)
        return "unit";
    else
        return Converter<std::decay_t<detail::PayloadOf<T>>>::type();
}

namespace detail {

template <class T> using DescriptionOf = Plain<decltype(minml::type<T>)>;
template <class T>
inline constexpr bool is_object = std::is_same_v<DescriptionOf<T>, description::Object>;
template <class T> inline constexpr bool is_record_description = false;
template <class... Members>
inline constexpr bool is_record_description<description::Record<Members...>> = true;
template <class T> inline constexpr bool is_record = is_record_description<DescriptionOf<T>>;
template <class T>
inline constexpr bool is_integer =
    std::is_integral_v<T> && !std::is_same_v<T, bool> && !std::is_same_v<T, char>;

template <class T> minml_value make(minml_machine *m, T &&value) {
    return Converter<std::decay_t<T>>::make(m, std::forward<T>(value));
}

template <class T> auto read(minml_machine *m, minml_value value) {
    return Converter<std::decay_t<T>>::read(m, value);
}

/* What reading gives, which for an object is a reference to it. */
template <class T> using Read = typename decltype(detail::read<T>(nullptr, 0))::value_type;

/* A part of `Whole`, to be moved from if the whole is. */
template <class Whole, class Part> decltype(auto) part_of(Part &&part) {
    if constexpr (std::is_lvalue_reference_v<Whole>)
        return static_cast<Part &>(part);
    else
        return static_cast<std::remove_reference_t<Part> &&>(part);
}

/* A type made from `parts` has no text if one of them has none. */
inline std::string enclose(const char *before, std::initializer_list<std::string> parts,
                           const char *between, const char *after) {
    std::string text;
    for (const std::string &part : parts) {
        if (part.empty()) return "";
        text += (text.empty() ? before : between) + part;
    }
    return text + after;
}

inline bool raise_overflow(minml_machine *m) {
    minml_raise(m, minml_make_constructor(m, 0, "General.Overflow", 0));
    return false;
}

/* Fails as minml.h does for a value of the wrong type. */
inline bool has_type(minml_machine *m, minml_value value, const std::string &text) {
    minml_type wanted;
    return minml_parse_type(m, text.c_str(), &wanted) == MINML_OK &&
           minml_annotate(m, value, wanted) != 0;
}

/* -- Numbers, and what is made only of them, cross in one call as an array of words. -- */

union Word {
    std::int64_t number;
    double real;
};

template <class T, class = void> struct Flat { static constexpr std::size_t words = 0; };

template <class T> struct Flat<T, std::enable_if_t<is_integer<T>>> {
    static constexpr std::size_t words = 1;
    /* What is too large stays too large. */
    static void store(Word *&next, T number) {
        bool wraps = std::is_unsigned_v<T> && static_cast<std::int64_t>(number) < 0;
        next++->number = wraps ? INT64_MAX : static_cast<std::int64_t>(number);
    }
    static bool load(const Word *&next, T &number) {
        std::int64_t wide = next++->number;
        number = static_cast<T>(wide);
        return static_cast<std::int64_t>(number) == wide && (std::is_signed_v<T> || wide >= 0);
    }
};

template <class T> struct Flat<T, std::enable_if_t<std::is_floating_point_v<T>>> {
    static constexpr std::size_t words = 1;
    static void store(Word *&next, T real) { next++->real = static_cast<double>(real); }
    static bool load(const Word *&next, T &real) {
        real = static_cast<T>(next++->real);
        return true;
    }
};

template <class Tuple> struct FlatParts;
template <class... Parts> struct FlatParts<std::tuple<Parts &...>> {
    static constexpr std::size_t words =
        (Flat<Parts>::words && ...) ? (Flat<Parts>::words + ... + 0) : 0;
};

/* References to the fields of a record. */
template <class T> auto fields_of(T &whole) {
    return std::apply([&](auto... members) { return std::tie(whole.*members...); },
                      minml::type<Plain<T>>.members);
}

template <class T> struct Flat<T, std::enable_if_t<is_record<T>>> {
    static constexpr std::size_t words = FlatParts<decltype(fields_of(std::declval<T &>()))>::words;
    static void store(Word *&next, const T &whole) {
        std::apply([&](auto &...field) { (Flat<Plain<decltype(field)>>::store(next, field), ...); },
                   fields_of(whole));
    }
    static bool load(const Word *&next, T &whole) {
        return std::apply(
            [&](auto &...field) {
                return (Flat<Plain<decltype(field)>>::load(next, field) && ...);
            },
            fields_of(whole));
    }
};

/* It is never destroyed, as scripts may run while the program's statics are. */
template <class T> const char *layout_of() {
    static const std::string *const text = new std::string(type_name<T>());
    return text->c_str();
}

template <class T> minml_value pack(minml_machine *m, const T &value) {
    Word words[Flat<T>::words], *next = words;
    Flat<T>::store(next, value);
    return minml_pack(m, layout_of<T>(), words, sizeof words);
}

/* `value` has the type `Whole`, which is the tuple of the parts or else the only one. */
template <class Whole, class... Parts>
bool unpack(minml_machine *m, minml_value value, Parts &...parts) {
    Word words[(Flat<Parts>::words + ...)];
    const Word *next = words;
    return minml_unpack(m, value, layout_of<Whole>(), words, sizeof words) == MINML_OK &&
           ((Flat<Parts>::load(next, parts) && ...) || raise_overflow(m));
}

/* -- Tuples, which are also the arguments of functions. One item stands for itself. -- */

template <class... Items> minml_value make_tuple(minml_machine *m, Items &&...items) {
    minml_value made[sizeof...(Items) + 1] = {};
    [[maybe_unused]] minml_value *next = made;
    bool is_made = ((*next++ = detail::make(m, std::forward<Items>(items))) && ...);
    return is_made ? minml_make_tuple(m, made, sizeof...(Items)) : 0;
}

template <class... Items> struct Tuple {
    static constexpr std::size_t count = sizeof...(Items);
    using Held = std::tuple<Read<Items>...>;

    static std::string type() {
        return count == 0 ? "unit" : enclose("(", {type_name<Items>()...}, " * ", ")");
    }

    static std::optional<Held> read(minml_machine *m, minml_value value) {
        if constexpr (count > 1 && (Flat<Plain<Items>>::words && ...)) {
            Held held{};
            auto fill = [&](auto &...item) { return unpack<Held>(m, value, item...); };
            return std::apply(fill, held) ? std::optional(held) : std::nullopt;
        } else {
            return read_each(m, value, std::index_sequence_for<Items...>());
        }
    }

  private:
    template <std::size_t... I>
    static std::optional<Held> read_each(minml_machine *m, minml_value value,
                                         std::index_sequence<I...>) {
        minml_value handles[count + 1] = {value};
        if (count > 1 && minml_items(m, value, 0, count, handles) != MINML_OK) return {};
        std::tuple<std::optional<Read<Items>>...> items;
        auto take = [](auto &place, auto &&item) {
            return item && (place.emplace(std::move(*item)), true);
        };
        (void)take;
        if (!(take(std::get<I>(items), detail::read<Items>(m, handles[I])) && ...)) return {};
        return Held(std::move(*std::get<I>(items))...);
    }
};

/* -- The parts of a function's type -- */

template <class F, class = void> struct Signature {};
template <class R, class... Parameters> struct Signature<R (*)(Parameters...)> {
    using Type = R(Parameters...);
};
template <class R, class... Parameters>
struct Signature<R (*)(Parameters...) noexcept> : Signature<R (*)(Parameters...)> {};

/* `Type` is a method's signature with its object first, and `Call` is that without. */
template <class Self, class R, class... Parameters> struct Method {
    using Type = R(Self &, Parameters...);
    using Call = R(Parameters...);
};
template <class R, class C, class... P> struct Signature<R (C::*)(P...)> : Method<C, R, P...> {};
template <class R, class C, class... P>
struct Signature<R (C::*)(P...) const> : Method<const C, R, P...> {};
template <class R, class C, class... P>
struct Signature<R (C::*)(P...) noexcept> : Method<C, R, P...> {};
template <class R, class C, class... P>
struct Signature<R (C::*)(P...) const noexcept> : Method<const C, R, P...> {};
template <class Field, class C>
struct Signature<Field C::*, std::enable_if_t<!std::is_function_v<Field>>>
    : Method<const C, const Field &> {};
template <class F> struct Signature<F, std::void_t<decltype(&F::operator())>> {
    using Type = typename Signature<decltype(&F::operator())>::Call;
};

template <class F, class = void> inline constexpr bool is_function = false;
template <class F>
inline constexpr bool is_function<F, std::void_t<typename Signature<F>::Type>> = true;
template <class T> inline constexpr bool is_std_function = false;
template <class S> inline constexpr bool is_std_function<std::function<S>> = true;

/* -- What a prepared call can pass. `Type` is how the library sees a T in memory. -- */

template <class T, class = void> struct Direct { using Type = void; };

template <class T> struct Direct<T, std::enable_if_t<(Flat<Plain<T>>::words > 0)>> {
    using Type = std::array<Word, Flat<Plain<T>>::words>;
    static Type from(const Plain<T> &value) {
        Type words;
        Word *next = words.data();
        Flat<Plain<T>>::store(next, value);
        return words;
    }
    static bool to(const Type &words, Plain<T> &value) {
        const Word *next = words.data();
        return Flat<Plain<T>>::load(next, value);
    }
};

template <> struct Direct<bool> {
    using Type = bool;
    static bool from(bool truth) { return truth; }
    static bool to(bool given, bool &truth) { return truth = given, true; }
};

/* An enum crosses as its position in the description, so its size does not matter. */
template <class T> struct Direct<T, std::enable_if_t<std::is_enum_v<T>>> {
    static constexpr auto &values = minml::type<T>.values;
    using Type = unsigned;
    static unsigned from(T value) {
        return static_cast<unsigned>(std::find(values.begin(), values.end(), value) -
                                     values.begin());
    }
    static bool to(unsigned index, T &value) {
        if (index < values.size()) value = values[index];
        return index < values.size();
    }
};

template <class T>
struct Direct<T &, std::enable_if_t<is_object<Plain<T>> && !std::is_const_v<T>>> {
    using Type = void *;
    static void *from(T &object) { return std::addressof(object); }
};

template <class T> inline constexpr bool is_direct = !std::is_void_v<typename Direct<T>::Type>;

/* -- Results -- */

inline Error no_machine() { return Error("there is no machine, or it is closed", MINML_MISUSE); }

template <class T> Outcome<T> deliver(Result<PayloadOf<T>> &&result) {
    if constexpr (is_result<Outcome<T>>)
        return std::move(result);
    else
        return *std::move(result);
}

template <class T> Result<T> take(minml_machine *m, minml_value value) {
    static_assert(!std::is_same_v<T, std::string_view> && !std::is_same_v<T, const char *>,
                  "the text would not last: take a std::string");
    static_assert(!std::is_reference_v<T> || is_object<Plain<T>>, "only an object has an address");
    if constexpr (std::is_void_v<T>) {
        return {};
    } else if constexpr (is_std_function<T>) {
        return Converter<T>::take(m, value);
    } else {
        auto item = detail::read<T>(m, value);
        if (!item) return Error(m);
        return static_cast<T>(std::move(*item));
    }
}

/* Runs `minml_status action(minml_value *result)` in a scope, and converts what it gives. */
template <class T, class Action> Outcome<T> perform(minml_machine *m, Action action) {
    if (!m) return deliver<T>(no_machine());
    Scope scope(m);
    minml_value result = 0;
    if (!scope || action(&result) != MINML_OK) return deliver<T>(Error(m, result));
    return deliver<T>(take<PayloadOf<T>>(m, result));
}

/* The status of a maker. */
inline minml_status status_of(minml_machine *m, minml_value made) {
    return made ? MINML_OK : minml_error_status(m);
}

/* Applies minml_call or minml_resume. */
template <class T, class... Arguments>
Outcome<T> apply(minml_status (*run)(minml_machine *, minml_value, minml_value, minml_value *),
                 const Value &callee, Arguments &&...arguments) {
    minml_machine *m = callee.machine();
    return perform<T>(m, [&](minml_value *result) {
        minml_value argument = detail::make_tuple(m, std::forward<Arguments>(arguments)...);
        return argument ? run(m, callee.raw(), argument, result) : minml_error_status(m);
    });
}

} // namespace detail

template <class T> Outcome<T> Value::as() const {
    return detail::perform<T>(machine(), [&](minml_value *result) {
        *result = raw();
        return MINML_OK;
    });
}

template <class T, class... Arguments> Outcome<T> Value::call(Arguments &&...arguments) const {
    return detail::apply<T>(minml_call, *this, std::forward<Arguments>(arguments)...);
}

template <class T, class... Argument> Outcome<T> Value::resume(Argument &&...argument) const {
    return detail::apply<T>(minml_resume, *this, std::forward<Argument>(argument)...);
}

template <> struct Converter<Value> {
    static std::string type() { return ""; }
    static std::optional<Value> read(minml_machine *m, minml_value value) {
        Value kept(m, value);
        return kept ? std::optional(std::move(kept)) : std::nullopt;
    }
    /* A handle of its own, since a function's result is often the last copy of its Value. */
    static minml_value make(minml_machine *m, const Value &value) {
        minml_value handle = value.raw();
        return minml_make_tuple(m, &handle, 1);
    }
};

template <> struct Converter<bool> {
    static std::string type() { return "bool"; }
    static std::optional<bool> read(minml_machine *m, minml_value value) {
        bool truth;
        return minml_to_bool(m, value, &truth) == MINML_OK ? std::optional(truth) : std::nullopt;
    }
    static minml_value make(minml_machine *m, bool truth) { return minml_make_bool(m, truth); }
};

template <> struct Converter<char> {
    static std::string type() { return "char"; }
    static std::optional<char> read(minml_machine *m, minml_value value) {
        char letter;
        return minml_to_char(m, value, &letter) == MINML_OK ? std::optional(letter) : std::nullopt;
    }
    static minml_value make(minml_machine *m, char letter) { return minml_make_char(m, letter); }
};

template <class T> struct Converter<T, std::enable_if_t<detail::is_integer<T>>> {
    static std::string type() { return "int"; }
    static std::optional<T> read(minml_machine *m, minml_value value) {
        detail::Word word;
        const detail::Word *next = &word;
        T number;
        bool fits = minml_to_int(m, value, &word.number) == MINML_OK &&
                    (detail::Flat<T>::load(next, number) || detail::raise_overflow(m));
        return fits ? std::optional(number) : std::nullopt;
    }
    static minml_value make(minml_machine *m, T number) {
        if constexpr (sizeof number < sizeof(std::int64_t))
            return minml_make_int(m, number);
        else
            return detail::pack(m, number);
    }
};

template <class T> struct Converter<T, std::enable_if_t<std::is_floating_point_v<T>>> {
    static std::string type() { return "real"; }
    static std::optional<T> read(minml_machine *m, minml_value value) {
        double real;
        if (minml_to_real(m, value, &real) != MINML_OK) return {};
        return static_cast<T>(real);
    }
    static minml_value make(minml_machine *m, T real) {
        return minml_make_real(m, static_cast<double>(real));
    }
};

template <class T>
struct Converter<
    T, std::enable_if_t<std::is_same_v<T, std::string> || std::is_same_v<T, std::string_view>>> {
    static std::string type() { return "string"; }
    static std::optional<T> read(minml_machine *m, minml_value value) {
        const char *bytes;
        std::size_t length;
        if (minml_to_string(m, value, &bytes, &length) != MINML_OK) return {};
        return T(bytes, length);
    }
    static minml_value make(minml_machine *m, std::string_view text) {
        return minml_make_string(m, text.data(), text.size());
    }
};

template <> struct Converter<const char *> {
    static std::string type() { return "string"; }
    static std::optional<const char *> read(minml_machine *m, minml_value value) {
        const char *text;
        if (minml_unpack(m, value, "string", &text, sizeof text) != MINML_OK) return {};
        return text;
    }
    static minml_value make(minml_machine *m, const char *text) {
        return minml_pack(m, "string", &text, sizeof text);
    }
};

template <class T> struct Converter<std::optional<T>> {
    static std::string type() { return detail::enclose("", {type_name<T>()}, "", " option"); }
    static std::optional<std::optional<T>> read(minml_machine *m, minml_value value) {
        minml_value handle;
        bool is_option = minml_kind_of(m, value) == MINML_KIND_OPTION;
        if (!is_option && !detail::has_type(m, value, "unit option")) return {};
        if (minml_to_constructor(m, value, nullptr, &handle) != MINML_OK) return {};
        if (!handle) return std::optional<std::optional<T>>(std::in_place);
        auto item = detail::read<T>(m, handle);
        if (!item) return {};
        return std::optional<std::optional<T>>(std::in_place, std::in_place, std::move(*item));
    }
    template <class Given> static minml_value make(minml_machine *m, Given &&option) {
        if (!option) return minml_make_option(m, 0);
        minml_value item = detail::make(m, detail::part_of<Given>(*option));
        return item ? minml_make_option(m, item) : 0;
    }
};

/* A list. It can also be read from a vector or an array. */
template <class T> struct Converter<std::vector<T>> {
    static constexpr std::size_t words = detail::Flat<T>::words;

    static std::string type() { return detail::enclose("", {type_name<T>()}, "", " list"); }

    static std::optional<std::vector<T>> read(minml_machine *m, minml_value value) {
        std::size_t length;
        minml_kind kind = minml_kind_of(m, value);
        bool is_sequence =
            kind == MINML_KIND_LIST || kind == MINML_KIND_VECTOR || kind == MINML_KIND_ARRAY;
        if (!is_sequence && !detail::has_type(m, value, "unit list")) return {};
        if (minml_length(m, value, &length) != MINML_OK) return {};
        if constexpr (words > 0)
            if (kind == MINML_KIND_LIST) return read_flat(m, value, length);
        std::vector<minml_value> handles(length);
        if (minml_items(m, value, 0, length, handles.data()) != MINML_OK) return {};
        std::vector<T> items;
        items.reserve(length);
        for (minml_value handle : handles) {
            auto item = detail::read<T>(m, handle);
            if (!item) return {};
            items.push_back(std::move(*item));
        }
        return items;
    }

    template <class Given> static minml_value make(minml_machine *m, Given &&items) {
        if constexpr (words > 0) {
            std::vector<detail::Word> all(items.size() * words);
            detail::Word *next = all.data();
            for (const T &item : items) detail::Flat<T>::store(next, item);
            return minml_pack(m, layout(), all.data(), all.size() * sizeof *next);
        } else {
            using Item = std::conditional_t<std::is_same_v<T, bool>, bool, decltype(items[0])>;
            std::vector<minml_value> handles;
            for (Item item : items) {
                handles.push_back(detail::make(m, detail::part_of<Given>(item)));
                if (!handles.back()) return 0;
            }
            return minml_make_list(m, handles.data(), handles.size());
        }
    }

  private:
    static const char *layout() { return detail::layout_of<std::vector<T>>(); }

    static std::optional<std::vector<T>> read_flat(minml_machine *m, minml_value value,
                                                   std::size_t length) {
        std::vector<detail::Word> all(length * words);
        const detail::Word *next = all.data();
        if (minml_unpack(m, value, layout(), all.data(), all.size() * sizeof *next) != MINML_OK)
            return {};
        std::vector<T> items(length);
        for (T &item : items)
            if (!detail::Flat<T>::load(next, item) && !detail::raise_overflow(m)) return {};
        return items;
    }
};

namespace detail {
template <class Whole, class... Items> struct TupleConverter {
    static std::string type() { return Tuple<Items...>::type(); }
    static std::optional<Whole> read(minml_machine *m, minml_value value) {
        std::size_t length = 0;
        if (minml_kind_of(m, value) == MINML_KIND_TUPLE) minml_length(m, value, &length);
        if (sizeof...(Items) != 1 && length != sizeof...(Items) &&
            !has_type(m, value, Tuple<std::conditional_t<true, int, Items>...>::type()))
            return {};
        auto items = Tuple<Items...>::read(m, value);
        if (!items) return {};
        return std::make_from_tuple<Whole>(std::move(*items));
    }
    template <class Given> static minml_value make(minml_machine *m, Given &&whole) {
        auto from = [&](auto &&...item) {
            return detail::make_tuple(m, std::forward<decltype(item)>(item)...);
        };
        return std::apply(from, std::forward<Given>(whole));
    }
};
} // namespace detail

template <class... Items>
struct Converter<std::tuple<Items...>> : detail::TupleConverter<std::tuple<Items...>, Items...> {};
template <class First, class Second>
struct Converter<std::pair<First, Second>>
    : detail::TupleConverter<std::pair<First, Second>, First, Second> {};

/* To read a record starts from T{}, so members that are not described keep their defaults. */
template <class T> struct Converter<T, std::enable_if_t<detail::is_record<T>>> {
    static constexpr auto &labels = minml::type<T>.labels;

    static std::string type() {
        const char *const *label = labels.data();
        auto describe = [&](auto member) {
            std::string text = type_name<decltype(std::declval<T>().*member)>();
            return text.empty() ? text : *label++ + (" : " + text);
        };
        auto join = [&](auto... member) {
            return detail::enclose("{", {describe(member)...}, ", ", "}");
        };
        return std::apply(join, minml::type<T>.members);
    }

    static std::optional<T> read(minml_machine *m, minml_value value) {
        T whole{};
        bool is_read;
        if constexpr (detail::Flat<T>::words > 0) {
            is_read = detail::unpack<T>(m, value, whole);
        } else {
            const char *const *label = labels.data();
            auto fill = [&](auto &...field) {
                return (read_field(m, value, *label++, field) && ...);
            };
            is_read = std::apply(fill, detail::fields_of(whole));
        }
        return is_read ? std::optional(std::move(whole)) : std::nullopt;
    }

    static minml_value make(minml_machine *m, const T &whole) {
        if constexpr (detail::Flat<T>::words > 0) {
            return detail::pack(m, whole);
        } else {
            minml_value made[labels.size()], *next = made;
            auto each = [&](auto &...field) { return ((*next++ = detail::make(m, field)) && ...); };
            if (!std::apply(each, detail::fields_of(whole))) return 0;
            return minml_make_record(m, labels.data(), made, labels.size());
        }
    }

  private:
    template <class Field>
    static bool read_field(minml_machine *m, minml_value value, const char *label, Field &field) {
        minml_value handle;
        if (minml_field(m, value, label, &handle) != MINML_OK) return false;
        auto item = detail::read<Field>(m, handle);
        if (item) field = std::move(*item);
        return item.has_value();
    }
};

template <class T> struct Converter<T, std::enable_if_t<std::is_enum_v<T>>> {
    static constexpr auto &described = minml::type<T>;
    static_assert(!std::is_same_v<detail::DescriptionOf<T>, description::None>,
                  "this enum has no ML type: specialise minml::type for it");

    static std::string type() { return described.name; }
    static std::optional<T> read(minml_machine *m, minml_value value) {
        unsigned index;
        if (minml_unpack(m, value, described.name, &index, sizeof index) != MINML_OK) return {};
        T read{};
        if (!detail::Direct<T>::to(index, read) && !detail::raise_overflow(m)) return {};
        return read;
    }
    static minml_value make(minml_machine *m, T value) {
        unsigned index = detail::Direct<T>::from(value);
        return minml_pack(m, described.name, &index, sizeof index);
    }
};

/* A T& is lent to scripts. The machine owns a copy of any other T. */
template <class T> struct Converter<T, std::enable_if_t<detail::is_object<T>>> {
    static std::string type() { return minml::type<T>.name; }
    static std::optional<std::reference_wrapper<T>> read(minml_machine *m, minml_value value) {
        void *pointer;
        if (minml_to_object(m, value, minml::type<T>.name, &pointer) != MINML_OK) return {};
        return *static_cast<T *>(pointer);
    }
    static minml_value make(minml_machine *m, T &object) {
        return minml_make_borrowed(m, minml::type<T>.name, std::addressof(object));
    }
    template <class Given> static minml_value make(minml_machine *m, Given &&object) {
        return detail::make(m, std::make_unique<T>(std::forward<Given>(object)));
    }
};

template <class T>
struct Converter<T *, std::enable_if_t<detail::is_object<std::remove_const_t<T>>>> {
    static std::string type() { return type_name<T>(); }
    static std::optional<T *> read(minml_machine *m, minml_value value) {
        auto object = detail::read<T>(m, value);
        if (!object) return {};
        return std::addressof(object->get());
    }
    static minml_value make(minml_machine *m, T *object) {
        if (object) return detail::make(m, *object);
        minml_fail(m, "the host gave a null pointer where the type is not an option");
        return 0;
    }
};

template <class T> struct Converter<std::reference_wrapper<T>> : Converter<std::remove_const_t<T>> {
    static minml_value make(minml_machine *m, T &object) { return detail::make(m, object); }
};

/* It can only be given to the machine. */
template <class T> struct Converter<std::unique_ptr<T>> {
    static std::string type() { return type_name<T>(); }
    static minml_value make(minml_machine *m, std::unique_ptr<T> object) {
        if (!object) return detail::make(m, object.get());
        /* A machine that does not know the type would not take the object. */
        if (!minml_make_borrowed(m, minml::type<T>.name, nullptr)) return 0;
        return minml_make_object(m, minml::type<T>.name, object.release());
    }
};

/* ---- Host functions ---- */

/* A host function whose first parameter is a Ticket<T> gives its T later, and meanwhile only the
 * thread that called it waits. If the last copy goes unanswered, that thread raises Fail. */
template <class T = void> class Ticket {
    using Answer = std::conditional_t<std::is_void_v<T>, std::tuple<>, T>;

  public:
    explicit Ticket(Value ticket) : ticket_(std::move(ticket)) {}

    Outcome<void> answer(Answer answer = {}) const {
        minml_machine *m = ticket_.machine();
        return detail::perform<void>(m, [&](minml_value *) {
            minml_value made = detail::make(m, std::forward<Answer>(answer));
            return made ? minml_answer(m, ticket_.raw(), made) : minml_error_status(m);
        });
    }

    /* Raises `Fail message` in the thread. */
    Outcome<void> fail(std::string_view message) const {
        minml_machine *m = ticket_.machine();
        return detail::perform<void>(m, [&](minml_value *) {
            minml_value text = detail::make(m, message);
            return minml_answer_raise(m, ticket_.raw(),
                                      minml_make_constructor(m, 0, "General.Fail", text));
        });
    }

  private:
    Value ticket_;
};

namespace detail {

/* What a host function returns to give an error to the script that called it. */
inline minml_status pass_on(minml_machine *m, const Error &error) {
    if (error.status() != MINML_EXCEPTION) return error.status();
    Value exception = error.value();
    return exception.machine() == m && exception ? minml_raise(m, exception.raw())
                                                 : minml_fail(m, error.what());
}

#if MINML_EXCEPTIONS
/* In a handler: raises Fail, and remembers what it stands for in case no script handles it. */
inline minml_status stand_in_for_thrown(minml_machine *m, const char *message) noexcept {
    minml_status status = minml_fail(m, message);
    Core &core = core_of(m);
    minml_release(m, core.stand_in);
    minml_value exception = minml_error_exception(m);
    core.stand_in = exception ? minml_keep(m, exception) : 0;
    core.thrown = std::current_exception();
    return status;
}
#endif

/* No C++ exception may pass through the library. */
template <class Body> minml_status guard(minml_machine *m, Body body) noexcept {
#if MINML_EXCEPTIONS
    try {
        return body();
    } catch (const Error &error) {
        return pass_on(m, error);
    } catch (const std::exception &exception) {
        return stand_in_for_thrown(m, exception.what());
    } catch (...) {
        return stand_in_for_thrown(m, "a C++ exception was thrown");
    }
#else
    (void)m;
    return body();
#endif
}

/* Calls `body`, and converts what it returns to what a host function does. */
template <class Body> minml_status conclude(minml_machine *m, minml_value *result, Body body) {
    using R = decltype(body());
    if constexpr (std::is_void_v<R>) {
        body();
        return MINML_OK;
    } else if constexpr (is_result<R>) {
        R returned = body();
        if (!returned) return pass_on(m, returned.error());
        return conclude(m, result, [&]() -> PayloadOf<R> { return *std::move(returned); });
    } else {
        return status_of(m, *result = detail::make<R>(m, body()));
    }
}

/* A parameter as it was read. An object is never moved from, as scripts still have it. */
template <class Parameter, class Held> decltype(auto) pass(Held &held) {
    if constexpr (is_object<Plain<Parameter>>)
        return held.get();
    else
        return static_cast<Parameter &&>(held);
}

/* Reads the argument, and calls the function with `first` before its parts. */
template <class R, class... Parameters> struct Call {
    static std::string type() {
        return enclose("(", {Tuple<Parameters...>::type(), type_name<R>()}, " -> ", ")");
    }

    template <class F, class... First>
    static minml_status run(minml_machine *m, F &function, minml_value argument,
                            minml_value *result, First &&...first) {
        auto held = Tuple<Parameters...>::read(m, argument);
        if (!held) return minml_error_status(m);
        auto call = [&](auto &...item) -> decltype(auto) {
            return std::invoke(function, std::forward<First>(first)..., pass<Parameters>(item)...);
        };
        return conclude(m, result, [&]() -> decltype(auto) { return std::apply(call, *held); });
    }
};

template <class S> struct Caller;
template <class R, class... Parameters> struct Caller<R(Parameters...)> : Call<R, Parameters...> {};

template <class R, class... Parameters>
struct Caller<R(Machine &, Parameters...)> : Call<R, Parameters...> {
    template <class F, class Borrowed = Machine>
    static minml_status run(minml_machine *m, F &function, minml_value argument,
                            minml_value *result) {
        Borrowed machine = Borrowed::borrow(m);
        return Call<R, Parameters...>::run(m, function, argument, result, machine);
    }
};

template <class R, class T, class... Parameters>
struct Caller<R(Ticket<T>, Parameters...)> : Call<T, Parameters...> {
    static_assert(std::is_void_v<PayloadOf<R>>, "the result goes to the ticket");
    template <class F>
    static minml_status run(minml_machine *m, F &function, minml_value argument,
                            minml_value *result) {
        minml_value handle;
        if (minml_wait(m, &handle) != MINML_WAITING) return minml_error_status(m);
        Value ticket(m, handle);
        minml_release(m, handle);
        if (!ticket) return minml_error_status(m);
        minml_status status = Call<T, Parameters...>::run(m, function, argument, result,
                                                          Ticket<T>(std::move(ticket)));
        return status == MINML_OK ? MINML_WAITING : status;
    }
};

template <class R, class T, class... Parameters>
struct Caller<R(const Ticket<T> &, Parameters...)> : Caller<R(Ticket<T>, Parameters...)> {};

/* What minml.h needs to call an F, which it then owns. */
template <class F> struct HostFunction {
    static_assert(is_function<F>, "a generic or overloaded function has no one type");
    using Its = Caller<typename Signature<F>::Type>;

    static minml_status call(minml_machine *m, void *data, minml_value argument,
                             minml_value *result) {
        return guard(m, [&] { return Its::run(m, *static_cast<F *>(data), argument, result); });
    }
    static void destroy(void *data, void *) { delete static_cast<F *>(data); }
};

template <class F> struct FunctionConverter {
    using Host = HostFunction<F>;
    static std::string type() { return Host::Its::type(); }
    static minml_value make(minml_machine *m, F function) {
        minml_type wanted;
        if (minml_parse_type(m, type().c_str(), &wanted) != MINML_OK) return 0;
        return minml_make_function(m, wanted, Host::call, new F(std::move(function)),
                                   Host::destroy);
    }
};

template <class Base, class Derived, class = void> inline constexpr bool is_plain_base = false;
template <class Base, class Derived>
inline constexpr bool is_plain_base<
    Base, Derived, std::void_t<decltype(static_cast<Derived *>(std::declval<Base *>()))>> =
    std::is_base_of_v<Base, Derived>;

} // namespace detail

template <class F>
struct Converter<F, std::enable_if_t<detail::is_function<F> && !detail::is_std_function<F> &&
                                     std::is_same_v<detail::DescriptionOf<F>, description::None>>>
    : detail::FunctionConverter<F> {};

template <class R, class... Parameters>
struct Converter<std::function<R(Parameters...)>>
    : detail::FunctionConverter<std::function<R(Parameters...)>> {
    using Function = std::function<R(Parameters...)>;

    static std::optional<Function> read(minml_machine *m, minml_value value) {
        static_assert(std::is_same_v<Outcome<R>, R>, "without exceptions it must return a Result");
        auto function = std::make_shared<const Value>(m, value);
        if (!*function) return {};
        return [function](Parameters... arguments) -> R {
            return function->template call<R>(std::forward<Parameters>(arguments)...);
        };
    }

    /* For a function that the host asks for, and so may keep: it is checked now, and is prepared if
     * its types allow. */
    static Result<Function> take(minml_machine *m, minml_value value) {
        std::string wanted = type_name<Function>();
        if constexpr (can_be_prepared) {
            minml_value handle;
            if (minml_prepare(m, value, wanted.c_str(), &handle) != MINML_OK) return Error(m);
            auto call = std::make_shared<const Value>(m, handle);
            if (!*call) return Error(m);
            return Function([call](Parameters... arguments) -> R {
                return detail::deliver<R>(invoke(*call, arguments...));
            });
        } else {
            if (!wanted.empty() && !detail::has_type(m, value, wanted)) return Error(m);
            std::optional<Function> function = read(m, value);
            if (!function) return Error(m);
            return std::move(*function);
        }
    }

  private:
    using Returned = detail::PayloadOf<R>;
    static constexpr bool can_be_prepared =
        (detail::is_direct<Parameters> && ...) && sizeof...(Parameters) <= 32 &&
        (std::is_void_v<Returned> ||
         (detail::is_direct<Returned> && !std::is_reference_v<Returned>));

    /* Adds a field to a struct, as a compiler would place it. */
    template <class Field> static void append(char *bytes, std::size_t &size, const Field &field) {
        size = (size + alignof(Field) - 1) / alignof(Field) * alignof(Field);
        std::memcpy(bytes + size, &field, sizeof field);
        size += sizeof field;
    }

    static Result<Returned> invoke(const Value &call, Parameters &...arguments) {
        minml_machine *m = call.machine();
        if (!m) return detail::no_machine();
        char bytes[((sizeof(typename detail::Direct<Parameters>::Type) + sizeof(detail::Word)) +
                    ... + 1)];
        [[maybe_unused]] std::size_t size = 0;
        (append(bytes, size, detail::Direct<Parameters>::from(arguments)), ...);
        const void *given = sizeof...(Parameters) > 0 ? bytes : nullptr;
        minml_value other = 0;
        if constexpr (std::is_void_v<Returned>) {
            if (minml_invoke(m, call.raw(), given, nullptr, &other) == MINML_OK) return {};
        } else {
            typename detail::Direct<Returned>::Type written;
            Returned result{};
            if (minml_invoke(m, call.raw(), given, &written, &other) == MINML_OK) {
                if (detail::Direct<Returned>::to(written, result)) return result;
                detail::Scope scope(m);
                detail::raise_overflow(m);
            }
        }
        Error error(m, other);
        minml_release(m, other);
        return error;
    }
};

/* ---- Machines ---- */

/* A handle on a namespace. An empty one, as a parent, means only the library. */
struct Namespace {
    Value handle;
};

/* Owns a machine, whose data pointer it uses. A host function gets the one that called it, which
 * may be a clone, by taking a Machine& first. */
class Machine {
  public:
    /* A new machine. If memory ran out it is false, and every call fails. */
    Machine() : Machine(minml_open()) {}
    /* Takes over one from minml_open_with. */
    explicit Machine(minml_machine *m) : Machine(std::make_shared<detail::Core>(), true) {
        core_->m = m;
        if (m) minml_set_data(m, core_.get());
    }
    Machine(Machine &&other) noexcept = default;
    Machine &operator=(Machine other) noexcept {
        std::swap(core_, other.core_);
        std::swap(is_owner_, other.is_owner_);
        return *this;
    }
    ~Machine() {
        if (!core_ || !is_owner_) return;
        minml_close(core_->m);
        core_->m = nullptr;
        core_->thrown = nullptr;
    }

    /* For a callback of minml.h: the same machine, which this one will not close. */
    static Machine borrow(minml_machine *m) {
        return {detail::core_of(m).shared_from_this(), false};
    }

    explicit operator bool() const { return raw(); }
    /* For the rest of minml.h, but for minml_close, minml_clone and minml_set_data. */
    minml_machine *raw() const { return core_ ? core_->m : nullptr; }
    /* A pointer of the host's, which each clone has its own copy of. */
    void *&data() { return core_->data; }

    Outcome<void> set_option(minml_option option, std::int64_t value) {
        return act([&] { return minml_set_option(raw(), option, value); });
    }
    std::int64_t option(minml_option option) {
        return raw() ? minml_get_option(raw(), option) : -1;
    }

    /* -- Running -- */

    template <class T = Value> Outcome<T> eval(const std::string &source) {
        return detail::perform<T>(
            raw(), [&](minml_value *result) { return minml_eval(raw(), source.c_str(), result); });
    }
    /* Runs a source under the name that messages will give it. */
    template <class T = Value> Outcome<T> run(const std::string &name, std::string_view source) {
        return load<T>(minml_run, name, source);
    }
    /* Runs it as the next version of that name. Set MINML_RELOADABLE before the first. */
    template <class T = Value> Outcome<T> reload(const std::string &name, std::string_view source) {
        return load<T>(minml_reload, name, source);
    }
    /* The errors and warnings about the last source, each ready to print. */
    std::vector<std::string> diagnostics() {
        std::vector<std::string> reports;
        for (std::size_t i = 0; raw() && i < minml_diagnostic_count(raw()); i++)
            if (const char *text = minml_diagnostic_text(raw(), i, MINML_TEXT_REPORT))
                reports.emplace_back(text);
        return reports;
    }

    /* -- Names -- */

    template <class T = Value> Outcome<T> get(const std::string &name) {
        return detail::perform<T>(
            raw(), [&](minml_value *result) { return minml_lookup(raw(), name.c_str(), result); });
    }

    /* Binds a function, a lambda, a method, the getter of a member, or any other value. */
    template <class T> Outcome<void> define(const std::string &name, T &&value) {
        if constexpr (detail::is_function<std::decay_t<T>> && !detail::is_object<std::decay_t<T>>) {
            return define(name, type_name<T>(), std::forward<T>(value));
        } else {
            return act([&] {
                minml_value made = detail::make(raw(), std::forward<T>(value));
                return made ? minml_define_value(raw(), name.c_str(), made)
                            : minml_error_status(raw());
            });
        }
    }
    /* Binds a function at a type that is written out, and may be polymorphic. Its parameters and
     * result can then be Values. */
    template <class F>
    Outcome<void> define(const std::string &name, const std::string &type, F function) {
        using Host = detail::HostFunction<F>;
        if (type.empty())
            return detail::deliver<void>(
                Error(name + " takes or gives a Value, so its type must be given", MINML_MISUSE));
        return act([&] {
            return minml_define_polymorphic(raw(), name.c_str(), type.c_str(), Host::call,
                                            new F(std::move(function)), Host::destroy);
        });
    }

    template <class T> Outcome<Value> make(T &&value) {
        return detail::perform<Value>(raw(), [&](minml_value *result) {
            return detail::status_of(raw(), *result = detail::make(raw(), std::forward<T>(value)));
        });
    }

    /* -- Enums and classes -- */

    /* Binds the types, which must come before any function or value that uses them. */
    template <class... Types> Outcome<void> declare() {
        return act([&] {
            minml_status status = MINML_OK;
            ((status = status == MINML_OK ? declare_one<Types>() : status), ...);
            return status;
        });
    }

    /* Ends the scripts' values of an object, as is needed before the host destroys one that it
     * lent. One that the machine owns is destroyed. */
    template <class T> Outcome<void> revoke(T &object) {
        return act([&] { return minml_revoke(raw(), type<T>.name, std::addressof(object)); });
    }

    /* Binds a function from a class to its base. */
    template <class Derived, class Base> Outcome<void> define_conversion(const std::string &name) {
        static_assert(detail::is_plain_base<Base, Derived>, "it needs a base that is not virtual");
        /* The cast only adds a constant, so it needs an address but no object. */
        const std::uintptr_t address = alignof(Derived) << 8;
        Base *base = reinterpret_cast<Derived *>(address);
        std::size_t offset = reinterpret_cast<std::uintptr_t>(base) - address;
        return act([&] {
            return minml_define_conversion(raw(), name.c_str(), type<Derived>.name, type<Base>.name,
                                           offset);
        });
    }

    /* These take a function, method or member, which must not throw or use the machine. The first
     * gives an object's bytes, and the second the text that `show` gives. */
    template <class T, auto Weigh> Outcome<void> set_weigher() {
        minml_weigher weigher = [](void *, void *object) noexcept -> std::size_t {
            return std::invoke(Weigh, *static_cast<const T *>(object));
        };
        return act([&] { return minml_set_weigher(raw(), type<T>.name, weigher); });
    }
    template <class T, auto Print> Outcome<void> set_printer() {
        minml_printer printer = [](void *, void *object, char *text, std::size_t size) noexcept {
            auto &&printed = std::invoke(Print, *static_cast<const T *>(object));
            std::string_view whole(printed);
            whole.copy(text, size);
            return whole.size();
        };
        return act([&] { return minml_set_printer(raw(), type<T>.name, printer); });
    }

    /* -- Namespaces, clones and sleeps -- */

    Outcome<Namespace> get_namespace() {
        return new_namespace([&] { return minml_get_namespace(raw()); });
    }
    Outcome<Namespace> make_namespace(const Namespace &parent = {}) {
        return new_namespace([&] { return minml_make_namespace(raw(), parent.handle.raw()); });
    }
    Outcome<void> set_namespace(const Namespace &space) {
        return act([&] { return minml_set_namespace(raw(), space.handle.raw()); });
    }

    /* An independent machine, which may move to another thread. Each of the `values` is replaced by
     * the clone's copy. Functions are shared, so one that has captured a Value must not be cloned.
     */
    template <class... Values> Outcome<Machine> clone(Values &...values) {
        minml_value handles[] = {values.raw()..., 0}, copies[sizeof handles / sizeof *handles];
        minml_machine *made;
        if (!raw() || minml_clone(raw(), handles, sizeof...(values), &made, copies) != MINML_OK)
            return detail::deliver<Machine>(last_error());
        Machine copy(made);
        copy.data() = data();
        const minml_value *next = copies;
        ((values = Value(made, *next), minml_release(made, *next++)), ...);
        (void)next;
        return copy;
    }

    /* Hands each sleep to a function such as `(Ticket<> ticket, std::int64_t microseconds)`. */
    template <class F> Outcome<void> set_sleeper(F function) {
        using Host = detail::HostFunction<F>;
        return act([&] {
            return minml_set_sleeper(raw(), Host::call, new F(std::move(function)), Host::destroy);
        });
    }

  private:
    Machine(std::shared_ptr<detail::Core> core, bool is_owner)
        : core_(std::move(core)), is_owner_(is_owner) {}

    Error last_error() { return raw() ? Error(raw()) : detail::no_machine(); }

    template <class Action> Outcome<void> act(Action action) {
        return detail::perform<void>(raw(), [&](minml_value *) { return action(); });
    }

    template <class T>
    Outcome<T> load(minml_status (*start)(minml_machine *, minml_program *, minml_value *),
                    const std::string &name, std::string_view source) {
        return detail::perform<T>(raw(), [&](minml_value *result) {
            minml_program *program;
            minml_status status =
                minml_parse(raw(), name.c_str(), source.data(), source.size(), &program);
            if (status == MINML_OK) status = start(raw(), program, result);
            minml_program_free(raw(), program);
            return status;
        });
    }

    template <class Make> Outcome<Namespace> new_namespace(Make make) {
        Result<Value> made = detail::perform<Result<Value>>(
            raw(), [&](minml_value *result) { return detail::status_of(raw(), *result = make()); });
        if (!made) return detail::deliver<Namespace>(made.error());
        return Namespace{*std::move(made)};
    }

    template <class T> minml_status declare_one() {
        constexpr auto &described = type<T>;
        if constexpr (std::is_enum_v<T>) {
            return minml_define_enum(raw(), described.name, described.constructors.data(), nullptr,
                                     described.constructors.size());
        } else {
            static_assert(detail::is_object<T>, "only enums and objects need to be declared");
            minml_finalizer destroy = nullptr;
            if constexpr (std::is_destructible_v<T>)
                destroy = [](void *, void *object) { delete static_cast<T *>(object); };
            return minml_define_eqtype(raw(), described.name, destroy, nullptr);
        }
    }

    std::shared_ptr<detail::Core> core_;
    bool is_owner_;
};

} // namespace MINML_FLAVOUR
} // namespace minml

#endif
