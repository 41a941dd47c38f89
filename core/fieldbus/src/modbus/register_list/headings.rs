//! The usual headings of register lists, in English, German, French, Swedish, Spanish and Polish.
//!
//! Each is written as [`keyword`] gives it. Within a meaning, the most telling come first.

use plantroom_base::heading::{keyword, without_remark};

use super::meaning::Meaning;

/// Headings that have their meaning whatever stands below them, so that a cell that does not fit is reported.
pub(super) const CERTAIN: &[(Meaning, &str)] = &[
    (
        Meaning::Address,
        "address registeraddress startaddress pointaddress dataaddress pduaddress protocoladdress \
         addr adr regaddr regaddress adresse registeradresse startadresse adresseregistre \
         adresseduregistre adress registeradress direccion direccionregistro direcciondelregistro \
         direccionderegistro adres adresrejestru registernumber registerno registernr regnumber \
         regno registernummer numeroderegistre numeroderegistro numerrejestru nrrejestru",
    ),
    (
        Meaning::Table,
        "table registertype regtype registertable objecttype functioncode fc readfunction \
         registertyp registerart funktionscode tabelle typederegistre codefonction codedefonction \
         funktionskod tabell tipoderegistro codigodefuncion tabla typrejestru kodfunkcji",
    ),
    (
        Meaning::Type,
        "datatype dataformat valuetype variabletype sizeofvariable datentyp datenformat \
         typededonnees typededonnee datatyp tipodedato tipodedatos typdanych formatdanych",
    ),
    (
        Meaning::Name,
        "name registername regname pointname variablename parametername signalname tagname \
         shortname title bezeichnung benennung datenpunkt nom designation libelle namn benamning \
         nombre denominacion nazwa nazwarejestru nazwazmiennej",
    ),
    (
        Meaning::Description,
        "description desc regdesc beschreibung beskrivning descripcion opis info comment comments \
         remark remarks notes note kommentar bemerkung commentaire remarque anmarkning comentario \
         observaciones komentarz uwagi",
    ),
    (Meaning::Signed, "signed issigned vorzeichen signe tecken consigno signo zeznakiem znak"),
    (
        Meaning::Registers,
        "registers words wordcount registercount numberofregisters noofregisters numregisters \
         anzahlregister registeranzahl worte worter nombrederegistres mots antalregister \
         numeroderegistros registros palabras liczbarejestrow",
    ),
    (Meaning::Bytes, "bytes bytecount octets bajty"),
    (
        Meaning::Order,
        "byteorder wordorder endian endianness bytereihenfolge wortreihenfolge ordredesoctets \
         mixedendian wordswap ordredesmots byteordning ordendebytes kolejnoscbajtow",
    ),
    (
        Meaning::Factor,
        "scale scalefactor scaling scalingfactor factor gain coefficient conversionfactor ratio sf \
         transform faktor skalierung skalierungsfaktor facteur echelle facteurdechelle skalning skala \
         skalfaktor escala factordeescala ganancia wspolczynnik skalowanie",
    ),
    (
        Meaning::Multiplier,
        "multiplier multiplyby resolution multiplikator auflosung aufloesung multiplicateur \
         upplosning multiplicador resolucion mnoznik rozdzielczosc",
    ),
    (
        Meaning::Divisor,
        "divisor divider divideby divisionfactor teiler divisionsfaktor diviseur delare dzielnik",
    ),
    (Meaning::Exponent, "exponent poweroften exposant exponente wykladnik"),
    (
        Meaning::Decimals,
        "decimals decimalplaces nachkommastellen dezimalstellen kommastellen decimales decimaler \
         miejscapoprzecinku miejscadziesietne",
    ),
    (
        Meaning::Unit,
        "unit units uom engineeringunit engineeringunits measurementunit unitofmeasure \
         unitofmeasurement einheit masseinheit unite unites enhet unidad unidades jednostka",
    ),
    (
        Meaning::Access,
        "access rw readwrite accesstype accessmode writable writeable zugriff zugriffsart \
         lesenschreiben schreibbar beschreibbar acces lectureecriture modifiable atkomst lasskriv \
         skrivbar acceso lecturaescritura escribible dostep odczytzapis zapisywalny write zapis",
    ),
    (Meaning::ReadOnly, "readonly nurlesen lectureseule skrivskyddad sololectura tylkoodczyt"),
];

/// Headings that vendors use for several things. The cells below must bear the meaning out.
pub(super) const POSSIBLE: &[(Meaning, &str)] = &[
    (
        Meaning::Address,
        "register reg registre registro rejestr holdingregister inputregister startregister \
         addressoffset registeroffset offset",
    ),
    (Meaning::Bit, "bit bitnumber bitno bitnr bitposition"),
    (Meaning::Type, "type format typ tipo formato size register"),
    (Meaning::Table, "function funktion fonction funcion funkcja type typ tipo area register"),
    (
        Meaning::Access,
        "mode attribute attributes permission permissions rights le ls type typ tipo",
    ),
    (
        Meaning::Length,
        "length datalength len size count quantity qty lange laenge anzahl grosse longueur taille \
         langd storlek antal longitud tamano dlugosc rozmiar",
    ),
    (
        Meaning::Offset,
        "offset valueoffset versatz decalage forskjutning desplazamiento przesuniecie",
    ),
    (
        Meaning::Name,
        "parameter variable signal tag label point datapoint item measurement parametre variabel \
         parametro senal parametr zmienna register registre registro rejestr function funktion \
         fonction funcion funkcja",
    ),
];

/// It heads the addresses of a list that has no other, unless it only counts the rows.
pub(super) const ID: &str = "id";

/// The keywords that a heading may stand for: the whole of it, and each part of one like `Adresse / Address`.
pub(super) fn keywords(heading: &str) -> Vec<String> {
    let heading = without_remark(heading);
    let mut keywords = Vec::new();
    for part in [heading].into_iter().chain(heading.split('/')) {
        let mut word = keyword(part);
        for filler in ["modbus", "hexadecimal", "hex"] {
            word = word.replace(filler, "");
        }
        keywords.push(word.clone());
        for base in ["dec", "decimal", "dez", "dezimal"] {
            if let Some(rest) = word.strip_suffix(base).or(word.strip_prefix(base)) {
                keywords.push(rest.to_owned());
            }
        }
    }
    keywords
}

/// The meanings that a heading may have.
pub(super) fn meanings(heading: &str) -> Vec<Meaning> {
    let keywords = keywords(heading);
    let mut meanings = Vec::new();
    for &(meaning, words) in CERTAIN.iter().chain(POSSIBLE) {
        if words.split_whitespace().any(|word| keywords.iter().any(|own| own == word)) {
            meanings.push(meaning);
        }
    }
    if keywords.iter().any(|own| own == ID) {
        meanings.push(Meaning::Address);
    }
    meanings
}
