"""Short articles and result lists for ambiguous queries, written for these tests."""

from readlight.protocol.events import Result

CAT = (
    "The jaguar is the largest cat of the Americas. It lives in rainforest and wetlands from Mexico to Argentina, "
    "where its spotted coat hides it among the leaves.\n\n"
    "It hunts alone, mostly at dusk, and swims well. Its bite is strong enough to kill caimans, turtles and capybaras."
    "\n\nRanching and logging have halved its range, and conservation groups now protect corridors between reserves."
)
CAR = (
    "Jaguar has built luxury saloons and sports cars in Coventry since the 1930s. The E-Type made the marque famous "
    "for fast, graceful cars.\n\n"
    "Its newest models have electric motors in place of the supercharged V8 engine, with all-wheel drive.\n\n"
    "Dealers report that used prices fall quickly, and that drivers should budget for servicing."
)
SNAKE = (
    "Pythons are large snakes of Africa, Asia and Australia. They have no venom, and kill their prey by coiling "
    "round it. A female python guards her eggs and shivers to keep them warm."
)
PLANET = (
    "Mercury is the smallest planet and the closest to the Sun. It completes an orbit in 88 days.\n\n"
    "With almost no atmosphere, its cratered surface is scorching by day and freezing by night."
)
# A lasting interest that never names the jaguar.
WILDLIFE = [
    "Leopards hunt at night and drag their prey up trees. Their spotted coats hide them in the forest.",
    "Camera traps in the Amazon rainforest show how far its big cats roam, and what they eat.",
    "Deforestation breaks up the habitat of large predators. Wildlife corridors join one reserve to the next.",
    "The puma is an ambush predator, and the most widespread wild cat of the Americas.",
    "Tigers are strong swimmers. Poaching and the loss of habitat have made them a threatened species.",
    "The ocelot is a small spotted wild cat of South America. Its diet is rodents, birds and lizards.",
]
BREAD = (
    "Sourdough rises on wild yeast. Feed the starter with flour and water, fold the dough every half hour, and bake "
    "the loaf in a very hot covered pot."
)


def results(*lines):
    return [
        Result(f"https://site{number}.example/page", *line.split(" | ")) for number, line in enumerate(lines, start=1)
    ]


JAGUAR = results(
    "Jaguar: luxury cars and electric SUVs | Explore the range, build your own model and book a test drive.",
    "Used Jaguar cars for sale | Approved used saloons and coupes from dealers near you, with finance.",
    "Jacksonville Jaguars | Scores, schedule, roster and tickets for the NFL team.",
    "Jaguar F-Type review | A supercharged V8 sports car that sounds as good as it looks.",
    "Fender Jaguar | The offset electric guitar with a short scale and a bright surf tone.",
    "Atari Jaguar | The 64-bit games console of 1993, and why it failed.",
    "Mac OS X Jaguar | Version 10.2 of Apple's operating system, released in 2002.",
    "Jaguar facts: habitat and diet | The big cat of the Amazon is a strong swimmer and an ambush predator.",
    "Saving the jaguar | How wildlife reserves protect a threatened species from deforestation.",
    "Jaguar or leopard? | Tell the two spotted animals apart by their rosettes and build.",
)
CAT_RESULTS = {7, 8, 9}
CAR_RESULTS = {0, 1, 3}
PYTHON = results(
    "Welcome to Python | The official home of the Python programming language.",
    "Python tutorial | Learn variables, loops and functions with examples you can run.",
    "Download Python | Installers for Windows, macOS and Linux.",
    "Python for data science | An online course on notebooks, data frames and plots.",
    "Monty Python | The comedy group behind the Flying Circus and Life of Brian.",
    "Python package index | Find, install and publish software libraries.",
    "Ball python care | Housing, heating and feeding a pet reptile.",
    "Python interview questions | Fifty coding problems with answers.",
    "Burmese pythons in Florida | An invasive constrictor is eating the mammals of the Everglades.",
    "Reticulated python | The longest snake in the world lives in the forests of Southeast Asia.",
)
SNAKE_RESULTS = {6, 8, 9}
MERCURY = results(
    "Mercury: banking for startups | Business accounts, cards and payments.",
    "Mercury (element) | A heavy metal that is liquid at room temperature, with the symbol Hg.",
    "Freddie Mercury | The life of the singer of Queen.",
    "Mercury Marine | Outboard motors and propellers for boats.",
    "Mercury poisoning | Symptoms, causes and treatment, and which fish to avoid.",
    "Mercury Insurance | Get a quote for your car or home.",
    "Mercury, the Roman god | Messenger of the gods and patron of merchants.",
    "Mercury facts | The innermost world of the solar system has a huge iron core.",
    "BepiColombo reaches Mercury | The spacecraft will map the planet from orbit.",
    "How to see Mercury | Look low in the sky after sunset, with binoculars or a telescope.",
)
PLANET_RESULTS = {7, 8, 9}
MORTGAGE = results(
    "Compare mortgage rates | Today's fixed and variable rates from forty lenders.",
    "Mortgage calculator | Work out your monthly payment and the interest over the term.",
    "Will mortgage rates fall? | What economists expect of the central bank this year.",
    "First-time buyers | How large a deposit you need for a house.",
    "Remortgaging explained | When switching lender saves money.",
)
FETCH = results(
    "Using the Fetch API | The Fetch API is a JavaScript interface for making HTTP requests and handling responses.",
    "JavaScript Fetch API | With the Fetch API a web browser sends HTTP requests to web servers.",
    "Fetch, in a modern tutorial | JavaScript can ask the server for new information whenever it is needed.",
    "How to get data with the JavaScript Fetch API | In this lesson you make both GET and POST requests.",
    "The fetch() method | It requests data from a server, from any API that returns JSON or XML.",
    "How to fetch data from an API in JavaScript | Learn async and await, error handling and promises with examples.",
    "Fetch, promises and service workers | Requests and responses are objects that a service worker intercepts.",
    "Fetch versus XMLHttpRequest | Why the promise-based API replaces the old one: headers, requests, responses.",
    "Axios or fetch? | Comparing two ways to make HTTP requests.",
)
FETCH_ARTICLE = (
    "For more than a decade the web made its requests with XMLHttpRequest. The Fetch API replaces it with promises.\n\n"
    "It has three interfaces: Headers, Request and Response. A service worker can intercept a fetch and answer it from "
    "a cache.\n\nBodies are streams, and can be read only once, so clone a response before you use it twice."
)
