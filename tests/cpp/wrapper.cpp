/* minml.hpp, as a host uses it. This is built both with and without exceptions. */
#include <minml.hpp>

#include <cstdio>
#include <stdexcept>
#include <thread>

using minml::Error;
using minml::Machine;
using minml::Result;
using minml::Ticket;
using minml::Value;
using std::string;

struct Vec {
    float x, y;
};
enum class Team : char { red = 'r', blue = 'b' };
struct Order {
    string name;
    std::optional<Vec> place;
    std::vector<Team> teams;
    int undescribed = 7;
};

static int alive;

struct Named {
    string name = "nobody";
};
struct Entity {
    int health = 10;
    Entity() { alive++; }
    Entity(const Entity &other) : health(other.health) { alive++; }
    virtual ~Entity() { alive--; }
    int hurt(int damage) noexcept { return health -= damage; }
    string describe() const { return "<" + std::to_string(health) + ">"; }
};
struct Player : Entity, Named {};
struct Image {
    std::size_t bytes;
    std::unique_ptr<int> unique;
};

template <> inline constexpr auto minml::type<Vec> = minml::record("x", &Vec::x, "y", &Vec::y);
template <>
inline constexpr auto minml::type<Team> = minml::enumeration("Team.t", "Red", Team::red, "Blue",
                                                             Team::blue);
template <>
inline constexpr auto minml::type<Order> = minml::record("name", &Order::name, "place",
                                                         &Order::place, "teams", &Order::teams);
template <> inline constexpr auto minml::type<Named> = minml::object("Named.t");
template <> inline constexpr auto minml::type<Entity> = minml::object("Entity.t");
template <> inline constexpr auto minml::type<Player> = minml::object("Player.t");
template <> inline constexpr auto minml::type<Image> = minml::object("image");

/* ---- Checking ---- */

static void check(bool holds, const char *why, int line) {
    if (holds) return;
    std::fprintf(stderr, "%s:%d: %s\n", __FILE__, line, why);
    std::exit(1);
}

#define CHECK(condition) check(static_cast<bool>(condition), #condition, __LINE__)

#if MINML_EXCEPTIONS
#define OK(...) (__VA_ARGS__)
#else
template <class T> static T unwrap(Result<T> &&result, int line) {
    check(static_cast<bool>(result), result ? "" : result.error().what(), line);
    return *std::move(result);
}
#define OK(...) unwrap(__VA_ARGS__, __LINE__)
#endif

static void gives(Machine &m, const string &source, const string &wanted, int line) {
    auto value = m.eval<Result<Value>>(source);
    string shown = value ? value->show() : value.error().what();
    check(shown == wanted, shown.c_str(), line);
}

#define GIVES(source, wanted) gives(m, source, wanted, __LINE__)
#define FAILS(T, source, wanted) CHECK(m.eval<Result<T>>(source).status() == (wanted))

/* ---- Conversions ---- */

static double half(double number) noexcept { return number / 2; }

static void types_come_from_functions(Machine &m) {
    OK(m.define("add", [](int a, int b) { return a + b; }));
    OK(m.define("half", half));
    OK(m.define("count", [n = std::make_unique<int>(0)]() mutable { return ++*n; }));
    OK(m.define("greet", [](const string &a, std::string_view b, const char *c, char d, bool e) {
        return e ? a + string(b) + c + d : "";
    }));
    OK(m.define("ignore'", [](std::uint8_t) {}));
    OK(m.define("answer", 42));
    OK(m.define("word", "text"));
    GIVES(R"((add (1, answer), half 3.0, count () + count (), greet (word, "b", "c", #"d", true)))",
          R"((43, 1.5, 3, "textbcd"))");
    CHECK(OK(m.get("greet")).type() == "string * string * string * char * bool -> string");
    GIVES("map (fn n => try (ignore' n; 1) ow Overflow => 0) [255, 256, ~1]", "[1, 0, 0]");
    GIVES("try add (1, 3000000000) ow Overflow => 0", "0");
    OK(m.define("huge", [] { return UINT64_MAX; }));
    GIVES("try huge () ow Overflow => 0", "0");
    FAILS(int, "add (1.0, 2)", MINML_TYPE_ERROR);
}

template <class T> static void survives(Machine &m, const T &value, const char *shown, int line) {
    Value made = OK(m.make(value));
    check(made.show() == shown, made.show().c_str(), line);
    check(OK(m.make(OK(made.as<T>()))).show() == shown, "it came back changed", line);
}

#define SURVIVES(shown, ...) survives(m, __VA_ARGS__, shown, __LINE__)

static void containers_go_both_ways(Machine &m) {
    OK(m.declare<Team>());
    SURVIVES("\"a\\^@b\"", string("a\0b", 3));
    SURVIVES("[true, false]", std::vector<bool>{true, false});
    SURVIVES("[[1, 2], []]", std::vector<std::vector<long long>>{{1, 2}, {}});
    SURVIVES("SOME NONE", std::optional<std::optional<int>>(std::in_place));
    SURVIVES("(1, (2.5, \"c\"), ())", std::tuple(1, std::pair(2.5, string("c")), std::tuple()));
    SURVIVES("[{x = 1.0, y = 2.0}]", std::vector<Vec>{{1, 2}});
    SURVIVES("{name = \"go\", place = SOME {x = 3.0, y = 4.0}, teams = [Blue, Red]}",
             Order{"go", Vec{3, 4}, {Team::blue, Team::red}});
    CHECK(OK(m.eval<Order>("{name = \"\", place = NONE, teams = []}")).undescribed == 7);
    CHECK(OK(m.eval<std::vector<int>>("Array.array (2, 5)")) == std::vector<int>({5, 5}));
    CHECK(minml::type_name<Order>() ==
          "{name : string, place : {x : real, y : real} option, teams : Team.t list}");
    OK(m.define("stray", [] { return static_cast<Team>('?'); }));
    FAILS(Team, "stray ()", MINML_EXCEPTION);
}

static void a_wrong_type_is_an_error(Machine &m) {
    using Pair = std::pair<string, int>;
    FAILS(int, "1.5", MINML_TYPE_ERROR);
    FAILS(short, "100000", MINML_EXCEPTION);
    FAILS(std::vector<short>, "[1, 100000]", MINML_EXCEPTION);
    FAILS(std::optional<int>, "[1]", MINML_TYPE_ERROR);
    FAILS(std::vector<string>, "(\"a\", \"b\")", MINML_TYPE_ERROR);
    FAILS(Pair, "(\"a\", 1, 2)", MINML_TYPE_ERROR);
    FAILS(Pair, "{a = \"a\", b = 1}", MINML_TYPE_ERROR);
    FAILS(Vec, "{x = 1.0}", MINML_TYPE_ERROR);
    FAILS(std::function<Result<int>(int)>, "size", MINML_TYPE_ERROR);
    FAILS(void, "1 +", MINML_SYNTAX_ERROR);
    CHECK(m.diagnostics().size() == 1);
}

static void functions_are_values(Machine &m) {
    using Step = std::function<Result<int>(int)>;
    OK(m.define("twice", [](const Step &step, int start) -> Result<int> {
        Result<int> once = step(start);
        return once ? step(*once) : once;
    }));
    OK(m.define("adder", [](int a) { return [a](int b) { return a + b; }; }));
    GIVES("(twice (adder 3, 1), try twice (fn _ => raise Div, 1) ow Div => 0)", "(7, 0)");
    CHECK(*OK(m.eval<Step>("fn x => x"))(4) == 4);
    Value map = OK(m.get("map"));
    Value lengths = OK(map.call([](const string &text) { return text.size(); }));
    CHECK(OK(lengths.call(std::vector<string>{"ab", "c"})).show() == "[2, 1]");

    OK(m.define("swap", "'a * 'b -> 'b * 'a",
                [](Value a, Value b) { return std::pair(std::move(b), std::move(a)); }));
    GIVES("swap (1, \"a\")", "(\"a\", 1)");
    OK(m.define("inner", [](Machine &caller, const string &source) {
        return caller.eval<Result<int>>(source);
    }));
    GIVES("inner \"twice (adder 1, 0)\"", "2");
    OK(m.define("refuse", [](int n) -> Result<void> {
        if (n > 0) return Error("too many");
        return {};
    }));
    GIVES("(refuse 0, try (refuse 1; \"\") ow Fail why => why)", "((), \"too many\")");
}

static void a_kept_function_takes_any_mixture(Machine &m) {
    using Update = std::function<Result<Vec>(bool, Team, Team, Entity &, bool, const Vec &, short)>;
    using Narrow = std::function<Result<short>(long long)>;
    OK(m.declare<Team, Entity>());
    OK(m.define("health", &Entity::health));
    Update update =
        OK(m.eval<Update>("fn (true, Team.Red, Team.Blue, e, false, v, n) => "
                          "     {x = real (health e + n), y = #x (v : {x : real, y : real})} "
                          " | _ => raise Div"));
    Entity entity;
    Vec vec = *update(true, Team::red, Team::blue, entity, false, {3, 4}, -1);
    CHECK(vec.x == 9 && vec.y == 3);
    CHECK(update(false, Team::red, Team::red, entity, false, vec, 0).error().value().show() ==
          "Div");
    CHECK(OK(m.eval<Narrow>("fn n => n"))(100000).error().value().show() == "Overflow");
    CHECK(*OK(m.eval<std::function<Result<string>(const string &)>>("fn s => s ^ s"))("a") == "aa");
    m = Machine();
    CHECK(update(true, Team::red, Team::red, entity, false, vec, 0).status() == MINML_MISUSE);
}

static void handles_free_themselves(Machine &m) {
    Value function = OK(m.eval("fn (text, numbers) => size text + length numbers"));
    OK(m.set_option(MINML_MEMORY_LIMIT, m.option(MINML_MEMORY_USED) + (1 << 20)));
    for (int i = 0; i < 20000; i++) {
        Value copy = function; // NOLINT(performance-unnecessary-copy-initialization)
        CHECK(OK(OK(copy.call(string(100, 'x'), std::vector{1, 2})).as<int>()) == 102);
    }
    Value orphan = OK(Machine().eval("fn () => 1"));
    CHECK(!orphan && orphan.show().empty());
    CHECK(orphan.call<Result<int>>().status() == MINML_MISUSE);
}

/* ---- Classes ---- */

static void classes_are_lent_or_owned(Machine &m) {
    Entity lent;
    OK(m.declare<Entity>());
    OK(m.define("Entity.new", [] { return Entity(); }));
    OK(m.define("Entity.hurt", &Entity::hurt));
    OK(m.define("Entity.health", &Entity::health));
    OK(m.define("find", [&](bool found) { return found ? std::optional(&lent) : std::nullopt; }));
    OK(m.define("all", [&] { return std::vector{&lent, &lent}; }));
    OK(m.define("null", []() -> Entity * { return nullptr; }));
    OK(m.define("lent", lent));
    OK(m.set_printer<Entity, &Entity::describe>());
    GIVES("val own = Entity.new (); (Entity.hurt (lent, 3), Entity.health own, own, find false)",
          "(7, 10, <10>, NONE)");
    GIVES("(find true = SOME lent, all () = [lent, lent], own = lent)", "(true, true, false)");
    CHECK(lent.health == 7 && &OK(m.get<Entity &>("lent")) == &lent);
    CHECK(OK(OK(m.get("Entity.hurt")).call<int>(lent, 1)) == 6);
    FAILS(void, "null ()", MINML_EXCEPTION);
    minml_collect(m.raw());
    CHECK(alive == 2);
    OK(m.revoke(*OK(m.get<Entity *>("own"))));
    OK(m.revoke(lent));
    CHECK(alive == 1);
    GIVES("map (fn e => try Entity.health e ow Fail _ => 0) [own, lent]", "[0, 0]");
}

static void classes_convert_to_their_bases(Machine &m) {
    OK(m.declare<Named, Entity, Player>());
    OK(m.define_conversion<Player, Named>("Player.named"));
    OK(m.define_conversion<Player, Entity>("Player.entity"));
    OK(m.define("Player.new", [] { return std::make_unique<Player>(); }));
    OK(m.define("name", &Named::name));
    OK(m.define("destroy", [](Machine &caller, Entity &entity) { return caller.revoke(entity); }));
    GIVES("val p = Player.new () val n = Player.named p; name n", "\"nobody\"");
    GIVES("destroy (Player.entity p); try name n ow Fail _ => \"gone\"", "\"gone\"");
    CHECK(alive == 0);
}

static void objects_have_weight(Machine &m) {
    OK(m.declare<Image>());
    OK(m.set_weigher<Image, &Image::bytes>());
    OK(m.define("image", [](std::size_t bytes) { return Image{bytes, nullptr}; }));
    OK(m.set_option(MINML_MEMORY_LIMIT, 10 << 20));
    OK(m.eval("app (fn _ => ignore (image 4000000)) [1, 2, 3, 4, 5]"));
    FAILS(void, "map (fn _ => image 4000000) [1, 2, 3]", MINML_OUT_OF_MEMORY);
}

/* ---- Exceptions ---- */

#if MINML_EXCEPTIONS
template <class E, class Action> static string message_of(Action action) {
    try {
        action();
    } catch (const E &exception) {
        return exception.what();
    }
    return "nothing was thrown";
}

static void exceptions_cross_both_ways(Machine &m) {
    m.define("at", [](std::size_t index) {
        Entity unwound;
        if (index > 1) throw 7;
        if (index > 0) throw std::out_of_range("no such item");
    });
    m.define("apply", [](const std::function<int()> &function) { return function(); });
    GIVES("try (at 1; \"\") ow Fail why => why", "\"no such item\"");
    GIVES("try (at 2; 1) ow Fail _ => 0", "0");
    GIVES("exception Mine of int; try apply (fn () => raise Mine 3) ow Mine n => n", "3");
    GIVES("letcc k in apply (fn () => throw 5 to k)", "5");
    CHECK(message_of<std::out_of_range>([&] { m.eval("apply (fn () => (at 1; 0))"); }) ==
          "no such item");
    CHECK(message_of<Error>([&] { m.eval("raise Mine 4"); }).find("Mine 4") != string::npos);
    CHECK(message_of<Error>([&] { m.define("f", [](const Value &) {}); }).find("must be given") !=
          string::npos);
    CHECK(m.eval<Result<int>>("raise Mine 4").error().value().show() == "Mine 4");
    m.set_option(MINML_FUEL, 1000);
    FAILS(int, "try apply (fn () => (while true do (); 1)) ow 2", MINML_OUT_OF_FUEL);
    CHECK(alive == 0);
}
#endif

/* ---- Namespaces, waiting, reloading and clones ---- */

static void namespaces_keep_names_apart(Machine &m) {
    minml::Namespace base = OK(m.get_namespace());
    OK(m.define("shared", 1));
    OK(m.set_namespace(OK(m.make_namespace(base))));
    GIVES("val own = shared + 1; own", "2");
    OK(m.set_namespace(OK(m.make_namespace())));
    FAILS(int, "shared", MINML_TYPE_ERROR);
    OK(m.set_namespace(base));
    FAILS(int, "own", MINML_TYPE_ERROR);
}

static void tickets_are_answered_later(Machine &m) {
    std::vector<Ticket<string>> requests;
    std::int64_t slept = 0;
    OK(m.define("get", [&](Ticket<string> ticket, int) { requests.push_back(std::move(ticket)); }));
    OK(m.set_sleeper([&](const Ticket<> &ticket, std::int64_t microseconds) {
        slept += microseconds;
        return ticket.answer();
    }));
    auto run = m.eval<Result<string>>(
        "val all = Array.array (3, \"\") "
        "fun fetch i = Thread.spawn (fn () => Array.update (all, i, try get i ow Fail why => "
        "why)); "
        "app Thread.join (map fetch [0, 1, 2]); OS.Process.sleep (Time.fromSeconds 9); "
        "Array.sub (all, 0) ^ Array.sub (all, 1)");
    CHECK(run.status() == MINML_WAITING && run.error().is_pause() && requests.size() == 3);
    OK(requests[0].answer("a"));
    OK(requests[1].fail("b"));
    requests.clear();
    CHECK(OK(run.error().value().resume<string>()) == "ab" && slept == 9000000);
}

static void a_ticket_converts_its_answer(Machine &m) {
    OK(m.define("ratio", [](const Ticket<double> &ticket, int n) { return ticket.answer(n); }));
    OK(m.define("place", [](const Ticket<Vec> &ticket) { return ticket.answer({1, 2}); }));
    GIVES("(ratio 3, place ())", "(3.0, {x = 1.0, y = 2.0})");
}

static void reloading_keeps_state(Machine &m) {
    OK(m.set_option(MINML_RELOADABLE, 1));
    OK(m.reload("game.mml", "val score = ref 0 fun bump () = (score := !score + 1; !score)"));
    auto bump = OK(m.get<std::function<Result<int>()>>("bump"));
    CHECK(*bump() == 1);
    OK(m.reload("game.mml", "val score = ref 0 fun bump () = (score := !score + 10; !score)"));
    CHECK(*bump() == 11);
    CHECK(m.run<Result<void>>("other.mml", "bump 1").status() == MINML_TYPE_ERROR);
}

static void a_clone_outlives_its_original(Machine &m) {
    static int mark;
    m.data() = &mark;
    OK(m.declare<Entity, Team>());
    OK(m.define("entity", Entity()));
    OK(m.define("health", &Entity::health));
    OK(m.define("team", [](Machine &caller) { return caller.data() ? Team::blue : Team::red; }));
    Value function = OK(m.eval("fn n => (health entity + n, team ())"));
    Machine copy = OK(m.clone(function));
    m = Machine();
    std::thread([&] {
        CHECK(OK(function.call(1)).show() == "(11, Blue)" && alive == 1);
        copy = Machine();
    }).join();
    CHECK(alive == 0);
}

int main() {
    void (*const tests[])(Machine &) = {
        types_come_from_functions,
        containers_go_both_ways,
        a_wrong_type_is_an_error,
        functions_are_values,
        a_kept_function_takes_any_mixture,
        handles_free_themselves,
        classes_are_lent_or_owned,
        classes_convert_to_their_bases,
        objects_have_weight,
        namespaces_keep_names_apart,
        tickets_are_answered_later,
        a_ticket_converts_its_answer,
        reloading_keeps_state,
        a_clone_outlives_its_original,
#if MINML_EXCEPTIONS
        exceptions_cross_both_ways,
#endif
    };
    for (auto test : tests) {
        Machine m;
        test(m);
    }
    std::printf("[  PASSED  ] %zu test(s).\n", std::size(tests));
}
