"""What people write after a city: states, provinces and countries, by name or by code."""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

from offers.places.countries import COUNTRIES
from offers.places.spelling import fold

_US_STATES = {
    "AK": "Alaska",
    "AL": "Alabama",
    "AR": "Arkansas",
    "AZ": "Arizona",
    "CA": "California",
    "CO": "Colorado",
    "CT": "Connecticut",
    "DC": "District of Columbia",
    "DE": "Delaware",
    "FL": "Florida",
    "GA": "Georgia",
    "HI": "Hawaii",
    "IA": "Iowa",
    "ID": "Idaho",
    "IL": "Illinois",
    "IN": "Indiana",
    "KS": "Kansas",
    "KY": "Kentucky",
    "LA": "Louisiana",
    "MA": "Massachusetts",
    "MD": "Maryland",
    "ME": "Maine",
    "MI": "Michigan",
    "MN": "Minnesota",
    "MO": "Missouri",
    "MS": "Mississippi",
    "MT": "Montana",
    "NC": "North Carolina",
    "ND": "North Dakota",
    "NE": "Nebraska",
    "NH": "New Hampshire",
    "NJ": "New Jersey",
    "NM": "New Mexico",
    "NV": "Nevada",
    "NY": "New York",
    "OH": "Ohio",
    "OK": "Oklahoma",
    "OR": "Oregon",
    "PA": "Pennsylvania",
    "RI": "Rhode Island",
    "SC": "South Carolina",
    "SD": "South Dakota",
    "TN": "Tennessee",
    "TX": "Texas",
    "UT": "Utah",
    "VA": "Virginia",
    "VT": "Vermont",
    "WA": "Washington",
    "WI": "Wisconsin",
    "WV": "West Virginia",
    "WY": "Wyoming",
}

_OTHER_COUNTRY_NAMES = {
    "AE": "UAE, Emirates",
    "AT": "Österreich, Autriche",
    "BA": "Bosnia",
    "BE": "België, Belgique, Belgien, Bélgica",
    "BR": "Brasil, Brésil, Brasilien",
    "CD": "DRC, DR Congo",
    "CH": "Schweiz, Suisse, Svizzera, Suiza, Suíça",
    "CI": "Côte d'Ivoire",
    "CN": "中国",
    "CV": "Cape Verde",
    "CZ": "Czech Republic, Česko, Česká republika, Tschechien",
    "DE": "Deutschland, Allemagne, Alemania, Alemanha, Germania, Duitsland, Niemcy",
    "DK": "Danmark, Dänemark, Dinamarca",
    "DO": "República Dominicana",
    "EE": "Eesti",
    "ES": "España, Espagne, Espanha, Spanien, Spagna, Spanje, Hiszpania",
    "FI": "Suomi",
    "FR": "Frankreich, Francia, França, Frankrijk, Francja",
    "GB": "UK, Great Britain, Britain, Reino Unido, Royaume-Uni, Großbritannien",
    "GR": "Hellas, Ελλάδα, Grèce, Grecia, Griechenland",
    "HR": "Hrvatska",
    "HU": "Magyarország, Ungarn",
    "IE": "Éire, Republic of Ireland, Irland, Irlanda, Irlande",
    "IT": "Italia, Italie, Italien",
    "JP": "日本",
    "KR": "Korea, Republic of Korea",
    "LT": "Lietuva",
    "LU": "Luxemburg, Luxemburgo",
    "LV": "Latvija",
    "MA": "Maroc, Marruecos, Marrocos",
    "MM": "Burma",
    "MO": "Macau",
    "MX": "Mexique, Mexiko",
    "MZ": "Moçambique",
    "NL": "The Netherlands, Holland, Nederland, Niederlande, Pays-Bas, Países Bajos, Países Baixos, Holanda",
    "NO": "Norge, Norwegen, Noruega",
    "PL": "Polska, Polen, Pologne, Polonia",
    "PS": "Palestine",
    "RO": "Rumänien, Roumanie",
    "RS": "Srbija",
    "RU": "Russian Federation, Россия",
    "SA": "KSA",
    "SE": "Sverige, Schweden, Suède, Suecia",
    "SI": "Slovenija",
    "SK": "Slovensko",
    "TR": "Türkiye",
    "UA": "Україна",
    "US": "USA, United States of America, Estados Unidos, États-Unis, EUA, EEUU",
    "VI": "US Virgin Islands, USVI",
    "VN": "Viet Nam",
}

# Keyed by GeoNames' codes, because these countries repeat city names from one division to the next.
_DIVISIONS = {
    ("US", "WA"): "Washington State",
    ("US", "NY"): "New York State",
    ("AU", "01"): "ACT, Australian Capital Territory",
    ("AU", "02"): "NSW, New South Wales",
    ("AU", "03"): "NT, Northern Territory",
    ("AU", "04"): "QLD, Queensland",
    ("AU", "05"): "SA, South Australia",
    ("AU", "06"): "TAS, Tasmania",
    ("AU", "07"): "VIC, Victoria",
    ("AU", "08"): "WA, Western Australia",
    ("CA", "01"): "AB, Alberta",
    ("CA", "02"): "BC, British Columbia",
    ("CA", "03"): "MB, Manitoba",
    ("CA", "04"): "NB, New Brunswick",
    ("CA", "05"): "NL, Newfoundland, Newfoundland and Labrador",
    ("CA", "07"): "NS, Nova Scotia",
    ("CA", "08"): "ON, Ontario",
    ("CA", "09"): "PE, Prince Edward Island",
    ("CA", "10"): "QC, Quebec",
    ("CA", "11"): "SK, Saskatchewan",
    ("CA", "12"): "YT, Yukon",
    ("CA", "13"): "Northwest Territories",
    ("GB", "ENG"): "England",
    ("GB", "NIR"): "Northern Ireland",
    ("GB", "SCT"): "Scotland",
    ("GB", "WLS"): "Wales",
}

# These say only which country is meant.
_REGIONS = {
    "BR": (
        "AL, AM, BA, CE, DF, ES, GO, MA, MG, MS, MT, PA, PB, PE, PI, PR, RJ, RN, RO, RS, SC, SE, SP, TO, Bahia, "
        "Minas Gerais, Paraná, Pernambuco, Rio Grande do Sul, Santa Catarina"
    ),
    "DE": (
        "NRW, Baden-Württemberg, Bavaria, Bayern, Hesse, Hessen, Lower Saxony, Niedersachsen, "
        "Nordrhein-Westfalen, North Rhine-Westphalia, Rheinland-Pfalz, Saarland, Sachsen, Sachsen-Anhalt, Saxony,"
        " Schleswig-Holstein, Thüringen"
    ),
    "ES": "Andalucía, Andalusia, Asturias, Catalonia, Cataluña, Catalunya, Galicia, País Vasco",
    "FR": "Auvergne-Rhône-Alpes, Bretagne, Île-de-France, Nouvelle-Aquitaine, Occitanie",
    "GB": (
        "Berkshire, Cambridgeshire, Cheshire, Hampshire, Hertfordshire, Lancashire, Merseyside, Oxfordshire, West"
        " Midlands, West Yorkshire, Yorkshire"
    ),
    "IN": (
        "AP, DL, GJ, KA, MH, TN, UP, WB, Gujarat, Haryana, Karnataka, Kerala, Maharashtra, Tamil Nadu, Telangana,"
        " Uttar Pradesh, West Bengal"
    ),
    "IT": "BO, CT, FI, GE, MI, NA, PA, RM, TO, Lazio, Lombardia, Lombardy, Piemonte, Toscana, Tuscany, Veneto",
    "MX": "Baja California, Jalisco, Nuevo León",
    "NL": "NH, ZH, Noord-Brabant, Noord-Holland, North Holland, South Holland, Zuid-Holland",
    "PT": "Açores, Alentejo, Algarve, Azores, Madeira",
}


class Area(NamedTuple):
    country: str
    division: str = ""
    is_country: bool = False

    @property
    def is_us_state(self) -> bool:
        return self.country == "US" and not self.is_country


def areas_named(key: str) -> list[Area]:
    """What a folded name or code can mean: a US state first, then a country, then a region elsewhere."""
    return _index().get(key, [])


@cache
def _index() -> dict[str, list[Area]]:
    named = [(Area("US", code), [code, name]) for code, name in _US_STATES.items()]
    for code, name in COUNTRIES.items():
        named.append((Area(code, is_country=True), [code, name, *_OTHER_COUNTRY_NAMES.get(code, code).split(",")]))
    named += [(Area(*codes), names.split(",")) for codes, names in _DIVISIONS.items()]
    named += [(Area(code), names.split(",")) for code, names in _REGIONS.items()]

    index = defaultdict(list)
    for area, names in named:
        for key in {fold(name) for name in names}:
            index[key].append(area)
    return dict(index)
