/* A game in C++ whose rules are a script, which it reloads while it runs.
 *
 *     build/examples/arena examples/arena.mml
 *
 * Each line of input is a turn: w, a, s or d moves, x strikes, and anything else waits. Edit the
 * script between turns. The score and each monster's mind are kept, and a broken version is
 * reported and leaves the last one playing. */
#include <minml.hpp>

#include <fstream>
#include <iostream>
#include <list>
#include <sstream>

constexpr int WIDTH = 15, HEIGHT = 5;
constexpr int FUEL = 1000000; /* for a turn, so that a script that loops cannot hang the game */

struct Place {
    int x, y;
};

enum class Move { stay, up, left, down, right };

struct Monster {
    char glyph;
    Place place;
};

template <>
inline constexpr auto minml::type<Place> = minml::record("x", &Place::x, "y", &Place::y);
template <>
inline constexpr auto minml::type<Move> = minml::enumeration("Move.t", "Stay", Move::stay, "Up",
                                                             Move::up, "Left", Move::left, "Down",
                                                             Move::down, "Right", Move::right);
template <> inline constexpr auto minml::type<Monster> = minml::object("Monster.t");

static Place moved(Place from, Move move) {
    int x = from.x + (move == Move::right) - (move == Move::left);
    int y = from.y + (move == Move::down) - (move == Move::up);
    return {std::clamp(x, 0, WIDTH - 1), std::clamp(y, 0, HEIGHT - 1)};
}

class Game {
  public:
    explicit Game(std::string path) : path_(std::move(path)) {
        m_.set_option(MINML_RELOADABLE, 1);
        m_.declare<Move, Monster>();
        m_.define("Monster.place", &Monster::place);
        m_.define("Game.hero", [this] { return hero_; });
        m_.define("Game.spawn", [this](char glyph, Place place) -> Monster & {
            return monsters_.emplace_back(Monster{glyph, moved(place, Move::stay)});
        });
    }

    void play(const std::string &command) {
        m_.set_option(MINML_FUEL, FUEL);
        try {
            reload_if_changed();
        } catch (const minml::Error &error) {
            std::cerr << error.what();
        }
        try {
            take_turn(command);
        } catch (const minml::Error &error) {
            std::cerr << error.what();
        }
        draw();
    }

  private:
    void reload_if_changed() {
        std::ostringstream text;
        text << std::ifstream(path_).rdbuf();
        if (text.str() == source_) return;
        source_ = text.str();
        m_.reload(path_, source_);
        for (const std::string &warning : m_.diagnostics()) std::cerr << warning;
        /* These check the script's types, so a function that no longer fits is not taken. */
        begin_turn_ = m_.get<std::function<std::string(int)>>("beginTurn");
        think_ = m_.get<std::function<Move(Monster &)>>("think");
        slain_ = m_.get<std::function<void(Monster &)>>("slain");
    }

    void take_turn(const std::string &command) {
        if (!slain_) return;
        std::size_t key = command.size() == 1 ? std::string("wasd").find(command) : command.npos;
        if (key != command.npos) hero_ = moved(hero_, static_cast<Move>(key + 1));
        if (command == "x") strike();
        status_ = begin_turn_(++turn_);
        for (Monster &monster : monsters_) monster.place = moved(monster.place, think_(monster));
    }

    /* The script may still hold a monster that is gone, so each is revoked before it is freed. */
    void strike() {
        for (auto monster = monsters_.begin(); monster != monsters_.end();) {
            if (std::abs(monster->place.x - hero_.x) > 1 ||
                std::abs(monster->place.y - hero_.y) > 1) {
                ++monster;
                continue;
            }
            slain_(*monster);
            m_.revoke(*monster);
            monster = monsters_.erase(monster);
        }
    }

    void draw() const {
        std::vector<std::string> rows(HEIGHT, std::string(WIDTH, '.'));
        for (const Monster &monster : monsters_)
            rows[monster.place.y][monster.place.x] = monster.glyph;
        rows[hero_.y][hero_.x] = '@';
        for (const std::string &row : rows) std::cout << row << '\n';
        std::cout << status_ << '\n' << std::flush;
    }

    std::string path_, source_, status_;
    int turn_ = 0;
    Place hero_{WIDTH / 2, HEIGHT / 2};
    std::list<Monster> monsters_; /* a list, so that those that are lent never move */
    minml::Machine m_;
    std::function<std::string(int)> begin_turn_;
    std::function<Move(Monster &)> think_;
    std::function<void(Monster &)> slain_;
};

int main(int count, char **arguments) try {
    if (count != 2) {
        std::cerr << "usage: arena SCRIPT\n";
        return 2;
    }
    Game game(arguments[1]);
    for (std::string line; std::getline(std::cin, line);) game.play(line);
} catch (const std::exception &error) {
    std::cerr << error.what();
    return 1;
}
