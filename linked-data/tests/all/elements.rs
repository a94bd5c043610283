use ldpack_codecs::{Error, Format, ReadOptions, Reader, WriteOptions};
use ldpack_linked_data::Splitter;

/// With `'` for `"`.
fn pieces(document: &str) -> Result<Vec<String>, Error> {
    let (mut all, mut splitter) = (Vec::new(), Splitter::new(WriteOptions::new(Format::Json))?);
    let mut sink = splitter.elements(|piece| {
        all.push(String::from_utf8_lossy(piece.message).replace('"', "'"));
        Ok(())
    })?;
    Reader::new(ReadOptions::new().format(Format::Json))?
        .read_message(document.replace('\'', "\"").as_bytes(), &mut sink)?;
    drop(sink);
    Ok(all)
}

#[test]
fn an_element_keeps_its_text_and_gets_the_context_from_before_or_after() {
    assert_eq!(pieces("[{'b':1.50,'b':2}, 7]").unwrap(), ["{'b':1.50,'b':2}", "7"]);
    let elements = "'@graph':[{'b':1.50,'b':2},{},{'a':1,'@context':['own']},{'@graph':[]}]";
    for document in
        [format!("{{'@context':'c',{elements}}}"), format!("{{{elements},'@context':'c'}}")]
    {
        assert_eq!(
            pieces(&document).unwrap(),
            [
                "{'@context':'c','b':1.50,'b':2}",
                "{'@context':'c'}",
                "{'a':1,'@context':['c','own']}",
                "{'@context':'c','@graph':[{'@graph':[]}]}"
            ]
        );
    }
}

#[test]
fn the_name_of_a_graph_and_the_members_beside_it_are_kept() {
    assert_eq!(
        pieces("{'@graph':{'a':1},'made':[2],'@id':'g'}").unwrap(),
        ["{'@id':'g','@graph':[{'a':1}]}", "{'@id':'g','made':[2]}"]
    );
    assert!(
        pieces("{'@context':'c','@graph':[{}],'@id':'g'}")
            .unwrap_err()
            .to_string()
            .contains("too late")
    );
    assert_eq!(pieces("{'@context':'c','@graph':[],'@id':'g'}").unwrap(), [""; 0]);
}

#[test]
fn more_elements_than_memory_holds_wait_for_their_context() {
    let element = format!("{{'a':'{}'}}", "x".repeat(1000));
    let all = pieces(&format!("{{'@graph':[{}],'@context':'c'}}", vec![&*element; 3000].join(",")))
        .unwrap();
    assert_eq!(all, vec![format!("{{'@context':'c',{}", &element[1..]); 3000]);
}

#[test]
fn a_document_with_no_elements_is_refused() {
    for document in ["{'a':[1]}", "5"] {
        assert!(pieces(document).unwrap_err().to_string().contains("takes an array"));
    }
}
