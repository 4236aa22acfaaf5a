"""The layers of the studies that ask whether a network serves its users."""

from geosharing.messages import phrase
from geosharing.options.layers.columns import integer, number, text, yes_no
from geosharing.options.layers.layer import Layer, Listing, RasterLayer
from geosharing.options.layers.looks import BLACK, BLUE, RED, WHITE, Category, Depth, Look
from geosharing.options.layers.shared import AREA

_BEAM = text("beam", phrase("Beam"), "The platform's beam.", only="with platforms")

C_OVER_N_PLUS_I_MAP = RasterLayer(
    "c_over_n_plus_i",
    phrase("C/(N+I)"),
    "dB",
    "In a terminal that faces its best server. The colours break at `--required-db`.",
    worse="lower",
    colours=("#ffffff", "#fff0d9", "#fdd49e", "#5aa5d6", "#3585c0", "#1361a9", "#08306b"),
    levels=(-10, -3, 0, 3, 10, 20),
    breaks_at="required_db",
)
SIGNAL_MAP = RasterLayer(
    "signal",
    phrase("Signal"),
    "dBm",
    "The best server's whole carrier, at the receiver of a terminal that faces it.",
    worse="lower",
)
BEST_SERVER_MAP = RasterLayer(
    "best_server",
    phrase("Best server"),
    "",
    "The `number` in `servers` of the strongest signal, whether or not it is enough.",
    worse="lower",
    numbers_of="servers",
)
PREMISES = Layer(
    "premises",
    "Point",
    phrase("Premises"),
    "With `--premises`: each one, worked out on its own paths.",
    text("name", phrase("Name"), "The premises."),
    number("weight", phrase("Weight"), "As given, or 1."),
    yes_no("served", phrase("Served"), "C/(N+I) is at least `--required-db`."),
    text("server", phrase("Server"), "The transmitter or platform with the strongest signal."),
    _BEAM,
    number("signal_dbm", phrase("Signal"), "The server's whole carrier, at the receiver."),
    number("c_over_n_plus_i_db", phrase("C/(N+I)"), "In the server's channel."),
    number("margin_db", phrase("Margin"), "C/(N+I) minus `--required-db`."),
    number("c_over_n_db", phrase("C/N"), "Without any interference."),
    number("own_i_over_n_db", phrase("I/N, own"), "From the network's other sectors and beams."),
    number("foreign_i_over_n_db", phrase("I/N, foreign"), "From `--interferers`."),
    text("worst_interferer", phrase("Worst interferer"), "The one that adds the most."),
    number("azimuth_deg", phrase("Azimuth"), "Where the terminal points, from true north."),
    number("elevation_deg", phrase("Elevation"), "Of the server, or of the horizon before it."),
    text("reason", phrase("Reason"), "Why it is not served."),
    summary="name weight served server beam signal_dbm c_over_n_plus_i_db reason",
    report=Listing(),
    look=Look(
        Depth.LINES,  # below the masts
        size_mm=2.1,
        categories=(
            Category(phrase("served"), WHITE, "served", scale=0.7, rim=BLACK),
            Category(phrase("not served"), RED, scale=1.15),
        ),
    ),
)
SERVERS = Layer(
    "servers",
    "Point",
    phrase("Servers"),
    "The network's transmitters, and its beams at their aim points, with what each serves.",
    integer("number", phrase("Number"), "Its value in the raster `best_server`, from 1."),
    text("name", phrase("Name"), "The transmitter or platform."),
    _BEAM,
    number("frequency_mhz", phrase("Frequency"), "The centre of its channel."),
    number("area_km2", phrase("Area"), "The part of `covered` where it is the best server."),
    integer("premises", phrase("Premises"), "The number that it serves.", only="with premises"),
    number("weight", phrase("Weight"), "Their summed weight.", only="with premises"),
    summary="name beam frequency_mhz area_km2 premises weight",
    report=Listing(rows="as-stored"),
)
COVERED = Layer(
    "covered",
    "MultiPolygon",
    phrase("Covered area"),
    "The cells at whose centres C/(N+I) is at least `--required-db`.",
    number("required_db", phrase("Required"), "The C/(N+I) that service needs."),
    AREA,
    number("map_percent", phrase("Share of the map"), "The share of the map that is covered."),
    report=Listing(),
    look=Look(Depth.AREAS, BLUE, 0.1, fill_opacity=0.0, gives_way_to="c_over_n_plus_i"),
)
