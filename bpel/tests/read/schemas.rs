//! XML Schema's derivations, groups and references are flattened.

use crate::support::*;
use picert_bpel::process::*;

/// A process with a variable of the type `p:T`, and what that type is.
fn type_t(schema: &str, files: &[(&str, &str)]) -> (Process, TypeKind) {
    let process = Sample { schema, files, body: &with_variable("type='p:T'"), ..PLAIN }.accepted();
    let DataType::Type(id) = process.variables.last().unwrap().ty else { panic!("not a type") };
    let kind = process[id].kind.clone();
    (process, kind)
}

fn shape(process: &Process, particle: &Particle) -> String {
    let list = |items: &[Particle], separator| {
        items.iter().map(|item| shape(process, item)).collect::<Vec<_>>().join(separator)
    };
    let term = match &particle.term {
        ParticleTerm::Element(id) => process[*id].name.to_string(),
        ParticleTerm::Sequence(items) => format!("({})", list(items, " ")),
        ParticleTerm::Choice(items) => format!("({})", list(items, "|")),
        ParticleTerm::All(items) => format!("({})", list(items, "&")),
        ParticleTerm::Wildcard => "_".into(),
    };
    term + match (particle.min_occurs, particle.max_occurs) {
        (1, Some(1)) => "",
        (0, Some(1)) => "?",
        (1, None) => "+",
        _ => "#",
    }
}

#[test]
fn facets_accumulate() {
    let schema =
        "<simpleType name='T'><restriction base='p:U'><enumeration value='1'/><enumeration value='2'/>
        </restriction></simpleType>
        <simpleType name='U'><restriction base='short'><maxExclusive value='9'/></restriction></simpleType>";
    let (process, TypeKind::Simple(ty)) = type_t(schema, &[]) else { panic!("not simple") };
    assert_eq!(ty.builtin, "short");
    assert_eq!(
        ty.facets,
        [Facet::MaxExclusive("9".into()), Facet::Enumeration(vec!["1".into(), "2".into()])]
    );
    let bases = process.types.iter().filter(|ty| ty.has_derived).map(|ty| ty.name.clone().unwrap().local);
    assert_eq!(bases.collect::<Vec<_>>(), ["U", "short"]);
}

#[test]
fn extensions_groups_and_recursion() {
    let schema = "<complexType name='T'><complexContent><extension base='p:U'>
          <sequence><group ref='p:G' maxOccurs='unbounded'/><element name='next' type='p:T' minOccurs='0'/></sequence>
          <attributeGroup ref='p:A'/></extension></complexContent></complexType>
        <complexType name='U'><sequence><element ref='p:grams'/></sequence><attribute name='id'/></complexType>
        <group name='G'><choice><element name='a' form='qualified'/><any/></choice></group>
        <attributeGroup name='A'><attribute name='unit' type='string' use='required'/></attributeGroup>
        <element name='netGrams' substitutionGroup='p:grams'/>";
    let (process, TypeKind::Complex(ty)) = type_t(schema, &[]) else { panic!("not complex") };
    let Content::Elements(particle) = &ty.content else { panic!("{ty:?}") };
    assert_eq!(shape(&process, particle), "({urn:parcels}grams ({urn:parcels}a|_)+ next?)");
    let attributes: Vec<_> =
        ty.attributes.iter().map(|each| (each.name.local.as_str(), each.required)).collect();
    assert_eq!(attributes, [("id", false), ("unit", true)]);
    let head = &process.elements[0];
    let member = &process[head.substitutes[0]];
    assert_eq!((member.name.local.as_str(), member.ty), ("netGrams", head.ty));
}

#[test]
fn an_included_schema_takes_on_the_namespace() {
    let included = format!(
        "<s:schema xmlns:s='{XSD}'><s:simpleType name='U'><s:restriction base='s:byte'/></s:simpleType>
        <s:complexType name='T'><s:simpleContent><s:extension base='U'/></s:simpleContent></s:complexType></s:schema>"
    );
    let (_, kind) = type_t("<include schemaLocation='t.xsd'/>", &[("t.xsd", &included)]);
    assert!(
        matches!(kind, TypeKind::Complex(ComplexType { content: Content::Simple(ty), .. }) if ty.builtin == "byte")
    );
}

#[test]
fn what_cannot_be_worked_out_is_opaque() {
    let doubling: Vec<_> = (0..25)
        .map(|n| {
            format!(
                "<group name='G{n}'><sequence><group ref='p:G{0}'/><group ref='p:G{0}'/></sequence></group>",
                n + 1
            )
        })
        .collect();
    let doubling = doubling.concat() + "<group name='G25'><sequence/></group>";
    for (content, rest, cause) in [
        ("<assert test='1'/>", "", "<assert>"),
        ("<group ref='p:G'/>", "<group name='G'><sequence><group ref='p:G'/></sequence></group>", "circular"),
        ("<group ref='p:G0'/>", &doubling, "components"),
        ("<complexContent><extension base='p:Lost'/></complexContent>", "", "defines the type"),
    ] {
        let (_, kind) = type_t(&format!("<complexType name='T'>{content}</complexType>{rest}"), &[]);
        assert!(matches!(&kind, TypeKind::Opaque(found) if found.contains(cause)), "{kind:?}");
    }
    let schema = "<simpleType name='T'><restriction base='p:T'/></simpleType>";
    Sample { schema, body: &with_variable("type='p:T'"), ..PLAIN }.is_invalid("derived from itself");
}

#[test]
fn a_misspelt_attribute_is_not_passed_over() {
    let schema = "<complexType name='T'><all><element name='a' minoccurs='0'/></all></complexType>";
    Sample { schema, ..PLAIN }.is_unsupported("`minoccurs`");
}
