package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.workflows.learn.MethodType;
import dev.edgewise.jobs.workflows.learn.Methods;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class SchemaTest {
  @Test
  void itHasEveryMethodWithTheFlagsOfItsHelp() throws IOException {
    JsonNode schema = new ObjectMapper().readTree(Cli.execute("schema").out());
    assertThat(schema.get("methods").fieldNames())
        .toIterable()
        .containsExactlyElementsOf(Methods.ALL.stream().map(MethodType::name).toList());
    assertThat(schema.get("commands").fieldNames()).toIterable().contains("compare", "analyze gft");
    for (MethodType method : Methods.ALL) {
      String help = Cli.execute("learn " + method.name() + " --help").out();
      assertThat(schema.get("methods").get(method.name()).get("options").fieldNames())
          .toIterable()
          .contains("input", "output")
          .allSatisfy(name -> assertThat(help).contains("--" + name));
    }
    JsonNode glasso = schema.at("/methods/glasso/options");
    assertThat(glasso.at("/input/required").asBoolean()).isTrue();
    assertThat(glasso.at("/lambda/type").asText()).isEqualTo("number");
    assertThat(glasso.at("/ebic-gamma/default").doubleValue()).isEqualTo(0.5);
    assertThat(glasso.at("/select/choices")).hasToString("[\"ebic\",\"cv\",\"stars\",\"pruned\"]");
    assertThat(glasso.at("/stars-threshold/range"))
        .hasToString("{\"exclusive_minimum\":0.0,\"exclusive_maximum\":0.5}");
    assertThat(glasso.at("/lambda/settles").asText())
        .isNotEmpty()
        .isEqualTo(glasso.at("/edges/settles").asText());
  }
}
